// Tables of exact natural numbers, each table only as many limbs wide as its values need.
#pragma once

#include "tables/stepper.hpp"

namespace sharp2sat {

class NaturalTables {
 public:
  using Number = Integer;

  struct Table {
    Pool::Block block;
    std::size_t stride = 0;  // Limbs an entry, from a bound on the values.
    std::size_t bits = 0;    // Of the largest value, as measured afterwards.
  };

  // No weight may be negative.
  NaturalTables(const Weights<Integer>& weights, Pool& pool) : weights_(weights), pool_(pool) {}

  // A child that the step lacks is null.
  Table run(const Step& step, std::uint64_t states, const Table* near, const Table* far,
            Stepper& stepper);

  Integer one() const { return 1; }

  Integer weight(const Term& term) const { return term.weight(weights_); }

  static std::span<char> bytes(const Table& table, std::uint64_t states) {
    return {table.block.as<char>(), states * table.stride * sizeof(Limb)};
  }

  Table restored(std::uint64_t states, std::size_t entry_bytes,
                 const std::function<void(std::span<char>)>& fill);

  Integer value(const Table& table, std::uint32_t rank) const {
    return Integer({table.block.as<Limb>() + rank * table.stride, table.stride}, false);
  }

 private:
  const Weights<Integer>& weights_;
  Pool& pool_;
};

}  // namespace sharp2sat
