// Tables of doubles with one exponent for each table, for rounded counts and marginals.
//
// Nothing is subtracted, so each rounding adds a relative error of at most 2^-53, unless a result
// underflows. None can: a step's weights are scaled so that its largest term is about 1, and the
// run is given up if a weight or an entry other than 0 lies too far below that.
#pragma once

#include "numbers/extremes.hpp"
#include "numbers/rounded.hpp"
#include "tables/run.hpp"

namespace sharp2sat {

class FloatTables final : public Tables {
 public:
  // The way down may round a term so many times more than a count does, which makes it quicker.
  FloatTables(std::vector<Rounded> weights, Pool& pool, std::uint64_t spare_roundings = 0)
      : Tables(pool),
        totals(weights.size()),
        weights_(std::move(weights)),
        spare_roundings_(double(spare_roundings)) {}

  // No term of a count along these steps is rounded more often.
  static std::uint64_t roundings(const Layout& layout, RunSettings settings);

  std::unique_ptr<Table> fill(const Step& step, std::uint64_t states, const Table* near,
                              const Table* far, Stepper& stepper) override;
  Rounded value(const Table& table, std::uint32_t rank) const;
  std::unique_ptr<Table> table_of(std::span<const Rounded> values);

  // `literal_totals` explains these.
  std::unique_ptr<Table> unit();
  Derivatives reverse(const Step& step, const Table& own, const Table* near, const Table* far,
                      Stepper& stepper);
  std::vector<Rounded> totals;

 private:
  struct Scaled {
    std::vector<double> by_term;
    std::int64_t exponent;
  };

  Scaled weights_of(const Step& step, int shift) const;
  bool affords_plain_sums(const Step& step, const Layout& layout);

  std::vector<Rounded> weights_;
  double spare_roundings_;
};

}  // namespace sharp2sat
