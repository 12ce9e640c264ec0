// Tables of exact natural numbers, each table only as many limbs wide as its values need.
#pragma once

#include "tables/table.hpp"

namespace sharp2sat {

// A table's `bits` are measured once it is full. Its width comes from a bound on them.
class NaturalTables final : public Tables {
 public:
  using Number = Integer;

  // No weight may be negative.
  NaturalTables(const Weights<Integer>& weights, Pool& pool) : Tables(pool), weights_(weights) {}

  std::unique_ptr<Table> fill(const Step& step, std::uint64_t states, const Table* near,
                              const Table* far, Stepper& stepper) override;
  void measure(Table& table) const override;

  Integer one() const { return 1; }
  Integer weight(const Term& term) const { return term.weight(weights_); }

  Integer value(const Table& table, std::uint32_t rank) const {
    return Integer({table.entries<Limb>() + rank * stride_of(table), stride_of(table)}, false);
  }

 private:
  static std::size_t stride_of(const Table& table) { return table.entry_bytes / sizeof(Limb); }

  const Weights<Integer>& weights_;
};

}  // namespace sharp2sat
