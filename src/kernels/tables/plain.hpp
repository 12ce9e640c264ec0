// Tables with one object of some number type an entry.
#pragma once

#include <concepts>

#include "numbers/rings.hpp"
#include "numbers/weights.hpp"
#include "tables/table.hpp"

namespace sharp2sat {

template <class Number>
struct TableOf final : Table {
  // Unless `cleared`, the entries of a trivial type are left for the caller to set.
  TableOf(Pool& pool, std::uint64_t states, bool cleared = true)
      : Table(pool, states, sizeof(Number)) {
    if (cleared || !std::is_trivial_v<Number>) std::uninitialized_value_construct_n(data(), states);
  }
  ~TableOf() override { std::destroy_n(data(), states); }

  Number* data() const { return entries<Number>(); }
};

template <class Ring>
class PlainTables : public Tables {
 public:
  using Number = typename Ring::Number;

  // `weights` has every literal.
  PlainTables(Ring ring, std::vector<Number> weights, Pool& pool)
      : Tables(pool), ring(ring), weights_(std::move(weights)), one_(ring.one()) {}

  Number one() const { return one_; }
  Number value(const Table& table, std::uint32_t rank) const { return entries(&table)[rank]; }
  // A child that a step lacks reads as a table with the single entry 1.
  const Number* entries(const Table* table) const {
    return table ? table->entries<Number>() : &one_;
  }

  Number weight(const Term& term) const {
    Number product = one_;
    for (const int literal : term.literals) product = ring.multiply(product, weights_[literal]);
    return product;
  }

  std::vector<Number> weights(const Step& step) const {
    std::vector<Number> all;
    for (const Term& term : step.terms) all.push_back(weight(term));
    return all;
  }

  std::unique_ptr<Table> fill(const Step& step, std::uint64_t states, const Table* near,
                              const Table* far, Stepper& stepper) override {
    auto table = std::make_unique<TableOf<Number>>(pool, states, false);
    Number* const out = table->data();
    const std::vector<Number> by_term = weights(step);
    stepper.each_block(step, 2, [&](const Block& block) {
      if constexpr (std::is_trivial_v<Number>) std::fill_n(out + block.first, block.size, 0);
      for (const Gather& gather : block.gathers)
        add_term(gather, by_term[gather.term], out, near, far);
    });
    return table;
  }

  const Ring ring;

 private:
  void add_term(const Gather& gather, const Number weight, Number* out, const Table* near,
                const Table* far) const {
    const Ring own = ring;  // A local copy stays in registers, whatever is written to `out`.
    const Number *x = entries(near), *y = entries(far);
    const Ranks offset = gather.offset;
    if constexpr (std::equality_comparable<Number>) {
      if (!far && weight == one_) {
        for (const Ranks& link : gather.links) {
          Number& sum = out[link.out + offset.out];
          sum = own.add(sum, x[link.near + offset.near]);
        }
        return;
      }
    }
    for (const Ranks link : gather.links) {
      const auto [i, j, k] = link + offset;
      const Number term = own.multiply(weight, x[j]);
      out[i] = own.add(out[i], far ? own.multiply(term, y[k]) : term);
    }
  }

  std::vector<Number> weights_;
  Number one_;
};

}  // namespace sharp2sat
