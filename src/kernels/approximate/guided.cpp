#include <algorithm>
#include <cmath>

#include "approximate/samplers.hpp"

namespace sharp2sat {
namespace {

constexpr double kLeastSide = 1e-150;

// Estimates a literal's probability by Weitz's recursion, with the field's guesses at the leaves.
class Guide {
 public:
  Guide(const Field& field, double tolerance, Watch& watch)
      : walker(field), field_(field), tolerance_(tolerance), watch_(watch) {}

  double probability(int x, double influence) {
    watch_.tick(steps_++);
    const std::size_t mark = walker.mark();
    walker.remove(x);
    const double held = side(x, influence), other = side(negation(x), influence);
    walker.undo(mark);
    return held / (held + other);
  }

  Walker walker;

 private:
  double side(int x, double influence) {
    constexpr double kLeastDecay = 0.1, kMostDecay = 0.7;
    double result = field_.weights[x];
    const std::size_t mark = walker.mark();
    for (const int y : field_.implied[x]) {
      if (walker[y] == Walker::kFails) result = 0;
      if (walker[y] != Walker::kFree) continue;
      if (influence < tolerance_) {
        result *= field_.guess[y];
        continue;
      }
      result *= probability(
          y, influence * std::clamp(field_.guess[negation(y)], kLeastDecay, kMostDecay));
      if (!walker.assign(y)) result = 0;
      if (result == 0) break;
    }
    walker.undo(mark);
    return result + kLeastSide;
  }

  const Field& field_;
  double tolerance_;
  Watch& watch_;
  std::uint64_t steps_ = 0;
};

// Assigns all variables, and returns the logarithm of the model's weight over its probability.
// Where both values are possible, choose(variable, probability of true) names the literal.
template <class Choose>
double descend(const Field& field, std::span<const int> order, Guide& guide, Choose choose) {
  // Every value keeps some chance, so that a misjudged one shows as a large weight.
  const double least = 0.02 / field.variables();
  Walker& walker = guide.walker;
  double logarithm = 0;
  for (const int v : order) {
    if (walker[2 * v] != Walker::kFree) continue;
    const double chance = std::clamp(guide.probability(2 * v + 1, 1), least, 1 - least);
    const int x = choose(v, chance);
    const std::size_t mark = walker.mark();
    const bool other_is_possible = walker.assign(negation(x));
    walker.undo(mark);
    if (walker.assign_or_negate(x) && other_is_possible) {
      logarithm -= std::log(x & 1 ? chance : 1 - chance);
    }
    for (const int y : walker.since(mark)) logarithm += std::log(field.weights[y]);
  }
  return logarithm;
}

}  // namespace

GuidedSampler::GuidedSampler(const Field& field) : field(field), order_(field.variables()) {
  std::iota(order_.begin(), order_.end(), 0);
  order_ = hubs_first(field, order_);
}

void GuidedSampler::draw(Runs runs, double tolerance, Random& random, Watch& watch) const {
  Guide guide(field, tolerance, watch);
  runs.logarithms[0] = descend(field, order_, guide, [&](int v, double chance) {
    return uniform(random) < chance ? 2 * v + 1 : 2 * v;
  });
  if (!runs.models.empty()) runs.models[0] = guide.walker.model();
}

void GuidedSampler::weigh(Runs runs, double tolerance, Random&, Watch& watch) const {
  Guide guide(field, tolerance, watch);
  const Model& model = runs.models[0];
  runs.logarithms[0] =
      descend(field, order_, guide, [&](int v, double) { return model.literals[v]; });
}

}  // namespace sharp2sat
