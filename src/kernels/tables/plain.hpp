// Tables with one object of some number type an entry.
#pragma once

#include <concepts>

#include "numbers/rings.hpp"
#include "numbers/weights.hpp"
#include "tables/table.hpp"

namespace sharp2sat {

template <class Number>
struct TableOf : Table {
  // Unless `cleared`, entries that own no memory are left for the caller to set.
  TableOf(Pool& pool, std::uint64_t states, bool cleared = true)
      : Table(pool, states, sizeof(Number)) {
    if (cleared || !std::is_trivially_copyable_v<Number>)
      std::uninitialized_value_construct_n(data(), states);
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

  std::unique_ptr<Table> table_of(std::span<const Number> values) {
    auto table = std::make_unique<TableOf<Number>>(pool, values.size(), false);
    std::ranges::copy(values, table->data());
    return table;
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
      if constexpr (std::is_trivially_copyable_v<Number>)
        std::fill_n(out + block.first, block.size, Number());
      for (const Gather& gather : block.gathers)
        add_term(gather, by_term[gather.term], out, near, far);
    });
    return table;
  }

  // `literal_totals` explains these two.
  std::unique_ptr<Table> unit() {
    totals.assign(weights_.size(), Number{});
    auto table = std::make_unique<TableOf<Number>>(pool, 1);
    *table->data() = one_;
    return table;
  }

  Derivatives reverse(const Step& step, const Table& own, const Table* near, const Table* far,
                      Stepper& stepper) {
    Derivatives derivatives{std::make_unique<TableOf<Number>>(pool, near ? near->states : 1),
                            std::make_unique<TableOf<Number>>(pool, far ? far->states : 1)};
    const std::vector<Number> by_term = weights(step);
    std::vector<std::vector<Number>> sums(Stepper::kParts);  // By part and term.
    stepper.each_block_apart(step, 2, [&](const Block& block) {
      std::vector<Number>& part = sums[block.part];
      part.resize(by_term.size());
      for (const Gather& gather : block.gathers) {
        const Number sum = spread_term(gather, by_term[gather.term], own, near, far, derivatives);
        part[gather.term] = ring.add(part[gather.term], sum);
      }
    });
    for (const std::vector<Number>& part : sums) {
      for (std::size_t t = 0; t < part.size(); t++) {
        for (const int literal : step.terms[t].literals)
          totals[literal] = ring.add(totals[literal], part[t]);
      }
    }
    return derivatives;
  }

  const Ring ring;
  std::vector<Number> totals;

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

  // Returns the weight of the models that pass through these links.
  Number spread_term(const Gather& gather, const Number weight, const Table& own, const Table* near,
                     const Table* far, const Derivatives& derivatives) const {
    const Ring local = ring;
    const Number *outside = entries(&own), *x = entries(near), *y = entries(far);
    Number *dx = derivatives[0]->entries<Number>(), *dy = derivatives[1]->entries<Number>();
    const Ranks offset = gather.offset;
    Number sum{};
    for (const Ranks link : gather.links) {
      const auto [i, j, k] = link + offset;
      Number derivative = local.multiply(weight, outside[i]);
      if (far) {
        dy[k] = local.add(dy[k], local.multiply(derivative, x[j]));
        derivative = local.multiply(derivative, y[k]);
      }
      dx[j] = local.add(dx[j], derivative);
      sum = local.add(sum, local.multiply(derivative, x[j]));
    }
    return sum;
  }

  std::vector<Number> weights_;
  Number one_;
};

}  // namespace sharp2sat
