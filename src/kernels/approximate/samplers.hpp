// Two unbiased estimators of the count. Each run gives the natural logarithm of one estimate.
#pragma once

#include "approximate/walker.hpp"

namespace sharp2sat {

// Assigns the variables in turn, each by an estimate of its probability from walks that are cut
// off at the tolerance.
class GuidedSampler {
 public:
  explicit GuidedSampler(const Field& field);
  double run(double tolerance, std::uint64_t seed, Watch& watch) const;

 private:
  const Field& field_;
  std::vector<int> order_;
};

// Annealed importance sampling (Neal, 2001). Each variable that differs from one fixed model pays
// a penalty, which is lifted over so many sweeps of Glauber dynamics.
class AnnealedSampler {
 public:
  AnnealedSampler(const Field& field, Watch& watch);
  double run(double sweeps, std::uint64_t seed, Watch& watch) const;

  // The share of the variables' variance that lies between independent chains, and not within
  // them. It is near 0 where the dynamics mix, and near 1 where there are phases.
  double disagreement(Watch& watch) const;

 private:
  class Chain;

  const Field& field_;
  std::vector<int> home_;     // By variable: its literal in the fixed model.
  std::vector<double> odds_;  // The other literal's weight over that one's.
  double home_weight_ = 0;    // As a logarithm.
  // Logarithms of the factor for each such variable, from where few differ up to 0. The distances
  // between them say how much the models change.
  std::vector<double> levels_, distances_;
};

}  // namespace sharp2sat
