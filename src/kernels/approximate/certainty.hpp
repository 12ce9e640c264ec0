// Fixes literals that hold in nearly all models, with a proven bound on what that loses.
// docs/beyond-reach.md has the argument.
#pragma once

#include "approximate/walker.hpp"

namespace sharp2sat {

class Certainty {
 public:
  explicit Certainty(const Field& field);

  // Whether some literal that is still free seems nearly certain.
  bool has_candidates() const;

  // Fixes each literal whose loss it can prove to be below `most`, until none is left. What it has
  // fixed stays valid if the watch stops it.
  void fix(double most, Watch& watch);

  std::vector<int> literals;  // In the order in which they were fixed.
  // By literal of these: the weight of the models without it is at most this times that of the
  // models with it, among those in which all earlier ones hold.
  std::vector<double> losses;

 private:
  double least_loss(int x, double wanted, double finest, Watch& watch);
  double odds(int x, double enough, double tolerance, int depth);
  double at_most(int x, double enough, double tolerance, int depth);
  double at_least(int x, double tolerance, int depth);

  const Field& field_;
  Walker walker_;
  std::vector<int> candidates_;
  int steps_left_ = 0;
};

}  // namespace sharp2sat
