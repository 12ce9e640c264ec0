// Tables whose entries are residues modulo many primes at once, one in each vector lane.
//
// A sum or product then costs in proportion to the length of the count, where a join of exact
// integers is quadratic in it. That is what polynomials and long weights need.
#pragma once

#include "tables/run.hpp"

namespace sharp2sat {

class LaneTables final : public Tables {
 public:
  using Lanes = std::vector<std::uint32_t>;  // In Montgomery form.

  // The primes are odd and below 2^31. Literal l weighs `weights[places[l]]`.
  LaneTables(std::span<const int> primes, std::span<const Integer> weights,
             std::span<const int> places, Pool& pool);

  std::unique_ptr<Table> fill(const Step& step, std::uint64_t states, const Table* near,
                              const Table* far, Stepper& stepper) override;

  // `literal_totals` explains these.
  std::unique_ptr<Table> unit();
  Derivatives reverse(const Step& step, const Table& own, const Table* near, const Table* far,
                      Stepper& stepper);
  std::vector<Lanes> totals;

  // The sum of the row's residues from lane `first` on, each times its number in `basis`.
  Integer combined(const std::uint32_t* row, std::size_t first,
                   std::span<const Integer> basis) const;

 private:
  std::vector<Lanes> weights_of(const Step& step) const;
  std::unique_ptr<Table> cleared(const Table* like);
  const std::uint32_t* entries_of(const Table* table) const;

  Lanes primes_, inverses_, one_;
  std::vector<Lanes> weights_;
  std::span<const int> places_;
};

}  // namespace sharp2sat
