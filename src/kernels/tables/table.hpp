// A table, and what a number type must supply to fill one.
#pragma once

#include "tables/stepper.hpp"

namespace sharp2sat {

// An entry for each state of one node, by rank.
struct Table {
  Table(Pool& pool, std::uint64_t states, std::size_t entry_bytes)
      : states(states), entry_bytes(entry_bytes), block_(pool.take(states * entry_bytes)) {}
  virtual ~Table() = default;

  template <class Entry>
  Entry* entries() const {
    return block_.as<Entry>();
  }
  std::span<char> bytes() const { return {entries<char>(), states * entry_bytes}; }

  const std::uint64_t states;
  const std::size_t entry_bytes;
  std::size_t bits = 0;  // Of the largest entry, where the number type measures that.

 private:
  Pool::Block block_;
};

// Of the count, by the entries of the near and the far child.
using Derivatives = std::array<std::unique_ptr<Table>, 2>;

class Tables {
 public:
  explicit Tables(Pool& pool) : pool(pool) {}
  virtual ~Tables() = default;

  // The table of the step's top node. A child that the step lacks is null.
  virtual std::unique_ptr<Table> fill(const Step& step, std::uint64_t states, const Table* near,
                                      const Table* far, Stepper& stepper) = 0;

  // Completes a table whose bytes have come from a snapshot.
  virtual void measure(Table&) const {}

  Pool& pool;
};

}  // namespace sharp2sat
