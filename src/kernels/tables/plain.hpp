// Tables with one object of some number type an entry.
#pragma once

#include <concepts>

#include "numbers/rings.hpp"
#include "numbers/weights.hpp"
#include "tables/stepper.hpp"

namespace sharp2sat {

template <class Ring>
class PlainTables {
 public:
  using Number = typename Ring::Number;

  class Table {
   public:
    // Unless `cleared`, the entries of a trivial type are left for the caller to set.
    Table(Pool& pool, std::size_t size, bool cleared = true)
        : block_(pool.take(size * sizeof(Number))), size_(size) {
      if (cleared || !std::is_trivial_v<Number>) std::uninitialized_value_construct_n(data(), size);
    }
    Table(Table&& other) : block_(std::move(other.block_)), size_(std::exchange(other.size_, 0)) {}
    ~Table() {
      if (size_) std::destroy_n(data(), size_);
    }
    Number* data() const { return block_.as<Number>(); }

   private:
    Pool::Block block_;
    std::size_t size_;
  };

  // `weights` has every literal.
  PlainTables(Ring ring, std::vector<Number> weights, Pool& pool)
      : ring(ring), pool(pool), weights_(std::move(weights)), one_(ring.one()) {}

  Number one() const { return one_; }
  Number value(const Table& table, std::uint32_t rank) const { return table.data()[rank]; }
  // A child that a step lacks reads as a table with the single entry 1.
  const Number* entries(const Table* table) const { return table ? table->data() : &one_; }

  // These two are only for trivial numbers.
  static std::span<char> bytes(const Table& table, std::uint64_t states) {
    return {reinterpret_cast<char*>(table.data()), states * sizeof(Number)};
  }

  Table restored(std::uint64_t states, std::size_t,
                 const std::function<void(std::span<char>)>& fill) {
    Table table(pool, states, false);
    fill(bytes(table, states));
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

  Table run(const Step& step, std::uint64_t states, const Table* near, const Table* far,
            Stepper& stepper) {
    Table table(pool, states, false);
    const std::vector<Number> by_term = weights(step);
    stepper.each_block(step, 2, [&](const Block& block) {
      if constexpr (std::is_trivial_v<Number>)
        std::fill_n(table.data() + block.first, block.size, 0);
      for (const Gather& gather : block.gathers)
        add_term(gather, by_term[gather.term], table.data(), near, far);
    });
    return table;
  }

  const Ring ring;
  Pool& pool;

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
