// Two importance samplers. A run draws a model and gives it a weight, whose expectation is the
// count. Each sampler can also weigh a model that it did not draw. The field's weights must be
// above 0.
#pragma once

#include "approximate/chain.hpp"

namespace sharp2sat {

struct Draw {
  double logarithm;  // Of the weight. Natural, as all logarithms here.
  Model model;
};

// Assigns the variables in turn, each by an estimate of its probability from walks that are cut
// off at the tolerance.
class GuidedSampler {
 public:
  explicit GuidedSampler(const Field& field);
  Draw draw(double tolerance, Random& random, Watch& watch) const;
  double weigh(const Model& model, double tolerance, Random& random, Watch& watch) const;

  const Field& field;

 private:
  std::vector<int> order_;
};

// Annealed importance sampling (Neal, 2001). Each variable that is away from the home model pays
// a penalty, which is lifted over so many sweeps of Glauber dynamics.
class AnnealedSampler {
 public:
  AnnealedSampler(const Field& field, Model home, Watch& watch);

  // A run whose start breaks a clause has weight 0, and the home as its model.
  Draw draw(double sweeps, Random& random, Watch& watch) const;

  // Anneals backwards from the model, and returns the weight of the run that goes the other way.
  double weigh(const Model& model, double sweeps, Random& random, Watch& watch) const;

  const Field& field;

 private:
  // The first level, and then one for each sweep, at equal distances up to 0.
  std::vector<double> schedule(double sweeps) const;

  Home home_;
  double start_weight_ = 0;  // The logarithm of all assignments' weight at the first level.
  // Levels from where few variables are away up to 0. The distances between them say how much the
  // models change.
  std::vector<double> levels_, distances_;
};

}  // namespace sharp2sat
