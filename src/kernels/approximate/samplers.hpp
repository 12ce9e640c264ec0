// Two importance samplers. A run draws a model and gives it a weight, whose expectation is the
// count. Each sampler can also weigh a model that it did not draw. The field's weights must be
// above 0.
#pragma once

#include "approximate/chains.hpp"

namespace sharp2sat {

// What a sampler fills in: at most `kBatch` runs. All logarithms here are natural.
struct Runs {
  std::span<double> logarithms;  // Of the weights.
  std::span<Model> models;       // Of the first runs. Whoever weighs models gives them all.
};

// Assigns the variables in turn, each by an estimate of its probability from walks that are cut
// off at the tolerance. The runs of a batch share their walks.
class GuidedSampler {
 public:
  static constexpr int kBatch = 32;

  explicit GuidedSampler(const Field& field);
  void draw(Runs runs, double tolerance, Random& random, Watch& watch) const;
  void weigh(Runs runs, double tolerance, Random& random, Watch& watch) const;

  const Field& field;

 private:
  std::vector<int> order_;
};

// Annealed importance sampling (Neal, 2001). Each variable that is away from the home model pays
// a penalty, which is lifted over so many sweeps of Glauber dynamics.
//
// A weight varies because chance sends more or fewer variables away, and the next levels pay for
// each. So a sweep is drawn at a level that *leads* its own, and the weight is multiplied by the
// sweep's probability at its own level over that at the leading one. That keeps the run unbiased
// for any lead, and the right lead cancels most of the variance.
class AnnealedSampler {
 public:
  static constexpr int kBatch = Chains::kCount;

  AnnealedSampler(const Field& field, Model home, Watch& watch);

  // A run whose start breaks a clause has weight 0, and the home as its model.
  void draw(Runs runs, double sweeps, Random& random, Watch& watch) const;

  // Anneals backwards from each model, and gives the weight of the run that goes the other way.
  void weigh(Runs runs, double sweeps, Random& random, Watch& watch) const;

  const Field& field;

 private:
  // What a trial has found at one level.
  struct Station {
    double level;
    double distance;  // From the first. Equal distances add equally to the weights' variance.
    double response;  // A variable that chance sends away adds so many to the later sweeps' sum.
  };

  struct Step {
    double level, lead;
  };

  // The first level, and then one for each sweep, at equal distances up to 0.
  std::vector<Step> schedule(double sweeps) const;
  void correct_for_lead(const Chains& chains, Step step, Chains::ByChain& logarithms) const;
  void check_now_and_then(std::size_t sweep, Watch& watch) const;

  Moves moves_;
  double start_weight_ = 0;        // The logarithm of all assignments' weight at the first level.
  std::vector<Station> stations_;  // From where few variables are away up to level 0.
};

}  // namespace sharp2sat
