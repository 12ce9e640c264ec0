// Tables whose entries are residues modulo many primes at once, one in each vector lane.
//
// A sum or product then costs in proportion to the length of the count, where a join of exact
// integers is quadratic in it. That is what polynomials and long weights need.
#pragma once

#include "numbers/lane_weights.hpp"
#include "tables/run.hpp"

namespace sharp2sat {

class LaneTables final : public Tables {
 public:
  using Lanes = LaneWeights::Row;

  LaneTables(const LaneWeights& weights, Pool& pool) : Tables(pool), weights_(weights) {}

  std::unique_ptr<Table> fill(const Step& step, std::uint64_t states, const Table* near,
                              const Table* far, Stepper& stepper) override;

  // `literal_totals` explains these.
  std::unique_ptr<Table> unit();
  Derivatives reverse(const Step& step, const Table& own, const Table* near, const Table* far,
                      Stepper& stepper);
  std::vector<Lanes> totals;

 private:
  std::vector<Lanes> weights_of(const Step& step) const;
  std::unique_ptr<Table> cleared(const Table* like);
  const std::uint32_t* entries_of(const Table* table) const;

  const LaneWeights& weights_;
};

}  // namespace sharp2sat
