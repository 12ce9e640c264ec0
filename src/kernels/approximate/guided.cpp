// The runs of a batch assign the variables in the same order, so they can share their walks. Each
// run is a *lane*: a bit of a mask, and an entry of an array. Its result is what it would get
// alone.
#include <algorithm>
#include <bit>
#include <cmath>

#include "approximate/samplers.hpp"

namespace sharp2sat {
namespace {

constexpr int kLanes = GuidedSampler::kBatch;
using LaneMask = std::uint32_t;
using ByLane = std::array<double, kLanes>;
static_assert(kLanes == 8 * sizeof(LaneMask));

template <class Visit>
void for_each_lane(LaneMask lanes, Visit visit) {
  for (; lanes; lanes &= lanes - 1) visit(std::countr_zero(lanes));
}

// Multiplies each of these lanes by factor(lane). A table of zeros and ones stands for the mask,
// which lets the compiler use vector instructions.
template <class Factor>
void multiply_lanes(ByLane& values, LaneMask lanes, Factor factor) {
  constexpr int kBits = 4;
  static constexpr auto kChosen = [] {
    std::array<std::array<double, kBits>, 1 << kBits> table{};
    for (int mask = 0; mask < 1 << kBits; mask++) {
      for (int bit = 0; bit < kBits; bit++) table[mask][bit] = mask >> bit & 1;
    }
    return table;
  }();
  for (int first = 0; first < kLanes; first += kBits) {
    const auto& chosen = kChosen[(lanes >> first) % kChosen.size()];
    for (int bit = 0; bit < kBits; bit++) {
      values[first + bit] *= chosen[bit] * factor(first + bit) + (1 - chosen[bit]);
    }
  }
}

// What each lane has assigned, with all that this implies.
class LaneAssignments {
 public:
  explicit LaneAssignments(const Field& field)
      : implied_(field.implied), holding_(implied_.size()) {}

  LaneMask holding(int x) const { return holding_[x]; }
  LaneMask undecided(int v) const { return ~(holding_[2 * v] | holding_[2 * v + 1]); }

  // The literal must be possible in these lanes.
  void assign(int literal, LaneMask lanes) {
    holding_[literal] |= lanes;
    if (lanes) waiting_.emplace_back(literal, lanes);
    while (!waiting_.empty()) {
      const auto [x, own] = waiting_.back();
      waiting_.pop_back();
      for (const int y : implied_[x]) {
        const LaneMask fresh = own & ~holding_[y];
        holding_[y] |= fresh;
        if (fresh && !implied_[y].empty()) waiting_.emplace_back(y, fresh);
      }
    }
  }

  // Every variable must have been assigned.
  Model model(int lane) const {
    Model found;
    for (std::size_t x = 0; x < holding_.size(); x++) {
      if (holding_[x] >> lane & 1) found.literals.push_back(x);
    }
    return found;
  }

 private:
  const Graph& implied_;
  std::vector<LaneMask> holding_;  // By literal.
  std::vector<std::pair<int, LaneMask>> waiting_;
};

// A walk ends once its influence on the result is below the tolerance. The influences come from
// guesses, which are trusted only so far.
constexpr double kLeastDecay = 0.1, kMostDecay = 0.7;

// An error in the odds adds to the weights' variance in proportion to the variable's own variance.
double influence_of_odds(double probability) {
  return std::max(kLeastDecay, 2 * std::sqrt(probability * (1 - probability)));
}

// Estimates a literal's probability by Weitz's recursion, with the field's guesses at the leaves.
class Recursion {
 public:
  Recursion(const Field& field, const LaneAssignments& assigned, double tolerance, Watch& watch)
      : walker(field), field_(field), assigned_(assigned), tolerance_(tolerance), watch_(watch) {}

  // In these lanes, where the literal is undecided.
  ByLane probability(int x, LaneMask lanes, double influence) {
    constexpr double kLeastSide = 1e-150;
    watch_.tick(steps_++);
    const std::size_t mark = walker.mark();
    walker.remove(x);
    ByLane held = side(x, lanes, influence);
    const ByLane other = side(negation(x), lanes, influence);
    walker.undo(mark);
    for (int lane = 0; lane < kLanes; lane++) {
      held[lane] = (held[lane] + kLeastSide) / (held[lane] + other[lane] + 2 * kLeastSide);
    }
    return held;
  }

  // A literal is impossible only if it implies its negation. The literals on the way are then
  // undecided wherever it is, so the answer is the same in all those lanes.
  bool is_possible(int x) {
    const std::size_t mark = walker.mark();
    const bool possible = walker.assign(x);
    walker.undo(mark);
    return possible;
  }

  Walker walker;

 private:
  ByLane side(int x, LaneMask lanes, double influence) {
    ByLane result;
    result.fill(field_.weights[x]);
    const std::size_t mark = walker.mark();
    for (const int y : field_.implied[x]) {
      if (walker[y] == Walker::kFails) result.fill(0);
      // An undecided literal implies none that fails, so `y` holds in its other lanes.
      const LaneMask open = lanes & ~assigned_.holding(y);
      if (walker[y] != Walker::kFree || !open) continue;
      if (influence < tolerance_) {
        multiply_lanes(result, open, [guess = field_.guess[y]](int) { return guess; });
        continue;
      }
      const double decay = std::clamp(field_.guess[negation(y)], kLeastDecay, kMostDecay);
      const ByLane holds = probability(y, open, influence * decay);
      multiply_lanes(result, open, [&](int lane) { return holds[lane]; });
      if (!walker.assign(y)) {
        result.fill(0);
        break;
      }
    }
    walker.undo(mark);
    return result;
  }

  const Field& field_;
  const LaneAssignments& assigned_;
  double tolerance_;
  Watch& watch_;
  std::uint64_t steps_ = 0;
};

// Products of many probabilities, without a logarithm for each.
class LaneProducts {
 public:
  void multiply(int lane, double factor) {
    constexpr double kSmall = 1e-200;
    products_[lane] *= factor;
    if (products_[lane] > kSmall) return;
    logarithms_[lane] += std::log(products_[lane]);
    products_[lane] = 1;
  }

  double logarithm(int lane) const { return logarithms_[lane] + std::log(products_[lane]); }

 private:
  ByLane logarithms_{};
  ByLane products_ = [] {
    ByLane ones;
    ones.fill(1);
    return ones;
  }();
};

// Assigns all variables, and gives each run the logarithm of its model's weight over its
// probability. Where both values are possible, is_true(variable, lane, its chance) chooses one.
template <class Choice>
LaneAssignments descend(const Field& field, std::span<const int> order, double tolerance,
                        std::span<double> logarithms, Watch& watch, Choice is_true) {
  // Every value keeps some chance, so that a misjudged one shows as a large weight.
  const double least = 0.02 / field.variables();
  const LaneMask used = ~LaneMask(0) >> (kLanes - logarithms.size());
  LaneAssignments assigned(field);
  Recursion recursion(field, assigned, tolerance, watch);
  LaneProducts probabilities;
  for (const int v : order) {
    const int x = 2 * v + 1;
    if (const LaneMask lanes = used & assigned.undecided(v)) {
      LaneMask chosen = 0;
      if (!recursion.is_possible(negation(x))) {
        chosen = lanes;
      } else if (recursion.is_possible(x)) {
        const ByLane chances = recursion.probability(x, lanes, influence_of_odds(field.guess[x]));
        for_each_lane(lanes, [&](int lane) {
          const double chance = std::clamp(chances[lane], least, 1 - least);
          const bool value = is_true(v, lane, chance);
          chosen |= LaneMask(value) << lane;
          probabilities.multiply(lane, value ? chance : 1 - chance);
        });
      }
      assigned.assign(x, chosen);
      assigned.assign(negation(x), lanes & ~chosen);
    }
    recursion.walker.remove(x);
  }
  for_each_lane(used, [&](int lane) { logarithms[lane] = -probabilities.logarithm(lane); });
  for (int x = 0; x < field.implied.size(); x++) {
    if (field.weights[x] == 1) continue;
    const double logarithm = std::log(field.weights[x]);
    for_each_lane(assigned.holding(x), [&](int lane) { logarithms[lane] += logarithm; });
  }
  return assigned;
}

}  // namespace

GuidedSampler::GuidedSampler(const Field& field) : field(field), order_(field.variables()) {
  std::iota(order_.begin(), order_.end(), 0);
  order_ = hubs_first(field, order_);
}

void GuidedSampler::draw(Runs runs, double tolerance, Random& random, Watch& watch) const {
  const LaneAssignments assigned =
      descend(field, order_, tolerance, runs.logarithms, watch,
              [&](int, int, double chance) { return uniform(random) < chance; });
  for (std::size_t lane = 0; lane < runs.models.size(); lane++) {
    runs.models[lane] = assigned.model(lane);
  }
}

void GuidedSampler::weigh(Runs runs, double tolerance, Random&, Watch& watch) const {
  descend(field, order_, tolerance, runs.logarithms, watch,
          [&](int v, int lane, double) { return runs.models[lane].literals[v] == 2 * v + 1; });
}

}  // namespace sharp2sat
