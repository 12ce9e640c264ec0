#include "approximate/certainty.hpp"

#include <limits>

#include "approximate/outwards.hpp"

namespace sharp2sat {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();
constexpr double kCandidate = 1e-2;  // A literal is tried if its guessed chance to fail is lower.
constexpr int kMostSteps = 5000, kMostDepth = 200;  // Of one walk.
// A walk's tolerance is first the coarsest, and then ever finer. Within a walk it grows at each
// turn from a lower bound to an upper one, and above 1 the walk turns no more.
constexpr double kCoarsest = 2, kFiner = 0.1, kFinest = 1e-4, kCoarserAtATurn = 30;
// Once a bound is small, a finer walk must lower it to this share, or is the last.
constexpr double kSmall = 1e-3, kProgress = 0.7;

}  // namespace

Certainty::Certainty(const Field& field) : field_(field), walker_(field) {
  std::vector<int> variables;
  for (int x = 0; x < field.implied.size(); x++) {
    if (field.guess[x] < kCandidate) variables.push_back(variable_of(x));
  }
  for (const int v : hubs_first(field, variables)) {
    candidates_.push_back(field.guess[2 * v] < kCandidate ? 2 * v + 1 : 2 * v);
  }
}

bool Certainty::has_candidates() const {
  return std::ranges::any_of(candidates_, [&](int x) { return walker_[x] == Walker::kFree; });
}

// Each literal that is fixed makes others easier to prove, so quick rounds follow the thorough one.
void Certainty::fix(double most, Watch& watch) {
  const auto round = [&](double finest) {
    const std::size_t before = literals.size();
    for (const int x : candidates_) {
      if (walker_[x] != Walker::kFree) continue;
      const double loss = least_loss(x, most, finest, watch);
      if (loss >= most) continue;
      walker_.assign(x);  // A finite loss shows that some model has the literal.
      literals.push_back(x);
      losses.push_back(loss);
    }
    return literals.size() > before;
  };
  while (round(kCoarsest)) continue;
  if (!round(kFinest)) return;
  while (round(kCoarsest)) continue;
}

double Certainty::least_loss(int x, double wanted, double finest, Watch& watch) {
  constexpr double kEnough = 1e-20;
  double least = kUnbounded;
  for (double tolerance = kCoarsest; tolerance >= finest; tolerance *= kFiner) {
    watch.check();
    steps_left_ = kMostSteps;
    const double before = least;
    least = std::min(least, odds(negation(x), kEnough, tolerance, 0));
    if (least < wanted || steps_left_ <= 0 || (least < kSmall && least > kProgress * before)) break;
  }
  return least;
}

// An upper bound on the weight of the models with a free literal over that of those without it.
double Certainty::odds(int x, double enough, double tolerance, int depth) {
  steps_left_--;
  const std::size_t mark = walker_.mark();
  walker_.remove(x);
  const double without = at_least(negation(x), tolerance, depth);
  double result = kUnbounded;
  if (without > 0) result = up(at_most(x, enough * without, tolerance, depth) / without);
  walker_.undo(mark);
  return result;
}

// The literal's weight, times the probability that all that it implies holds. Any of the factors
// may be left out, so it stops once the product is small enough.
double Certainty::at_most(int x, double enough, double tolerance, int depth) {
  const std::size_t mark = walker_.mark();
  double product = up(field_.weights[x]);
  for (const int y : field_.implied[x]) {
    if (product < enough || steps_left_ <= 0 || depth == kMostDepth) break;
    if (walker_[y] == Walker::kHolds || walker_[y] == Walker::kRemoved) continue;
    const bool is_free = walker_[y] == Walker::kFree;
    if (is_free) {
      const double own = odds(y, enough / product, tolerance, depth + 1);
      if (own < kUnbounded) product = up(product * (own / (1 + own)));
    }
    if (!is_free || !walker_.assign(y)) {
      product = kTiny;
      break;
    }
  }
  walker_.undo(mark);
  return product;
}

// The same from below, for which every factor is needed.
double Certainty::at_least(int x, double tolerance, int depth) {
  const std::size_t mark = walker_.mark();
  double product = down(field_.weights[x]);
  for (const int y : field_.implied[x]) {
    if (walker_[y] == Walker::kHolds || walker_[y] == Walker::kRemoved) continue;
    const bool ends_here = tolerance > 1 && !field_.implied[y].empty();
    if (walker_[y] == Walker::kFails || ends_here || steps_left_ <= 0 || depth == kMostDepth) {
      product = 0;
      break;
    }
    const double against = odds(negation(y), tolerance, tolerance * kCoarserAtATurn, depth + 1);
    product = down(product / (1 + against));
    if (product == 0 || !walker_.assign(y)) {
      product = 0;
      break;
    }
  }
  walker_.undo(mark);
  return product;
}

}  // namespace sharp2sat
