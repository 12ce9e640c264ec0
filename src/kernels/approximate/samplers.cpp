#include "approximate/samplers.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/random.hpp"

namespace sharp2sat {
namespace {

constexpr double kTiny = 1e-150;

double uniform(Random& random) { return double(random.word() >> 11) * 0x1p-53; }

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
    return result + kTiny;
  }

  const Field& field_;
  double tolerance_;
  Watch& watch_;
  std::uint64_t steps_ = 0;
};

}  // namespace

GuidedSampler::GuidedSampler(const Field& field) : field_(field), order_(field.variables()) {
  std::iota(order_.begin(), order_.end(), 0);
  order_ = hubs_first(field, order_);
}

double GuidedSampler::run(double tolerance, std::uint64_t seed, Watch& watch) const {
  // Every value keeps some chance, so that a misjudged one shows as a large weight.
  const double least = 0.02 / field_.variables();
  Random random(seed);
  Guide guide(field_, tolerance, watch);
  Walker& walker = guide.walker;
  double logarithm = 0;
  for (const int v : order_) {
    if (walker[2 * v] != Walker::kFree) continue;
    const double chance = std::clamp(guide.probability(2 * v + 1, 1), least, 1 - least);
    const int x = 2 * v + (uniform(random) < chance);
    const std::size_t mark = walker.mark();
    const bool other_holds = walker.assign(negation(x));
    walker.undo(mark);
    if (!walker.assign(x)) {
      walker.undo(mark), walker.assign(negation(x));
    } else if (other_holds) {
      logarithm -= std::log(x & 1 ? chance : 1 - chance);
    }
    for (const int y : walker.since(mark)) logarithm += std::log(field_.weights[y]);
  }
  return logarithm;
}

class AnnealedSampler::Chain {
 public:
  Chain(const AnnealedSampler& sampler, std::uint64_t seed)
      : sampler_(sampler),
        implied_(sampler.field_.implied),
        random_(seed),
        held_(sampler.home_),
        needed_(implied_.size()) {
    for (const int x : held_) {
      for (const int y : implied_[x]) needed_[y]++;
    }
  }

  // Independent values, whatever the clauses. Returns the logarithm of their weight.
  double start(double level) {
    const double factor = std::exp(level);
    double logarithm = 0;
    for (std::size_t v = 0; v < held_.size(); v++) {
      const double odds = factor * sampler_.odds_[v];
      logarithm += std::log1p(odds);
      if (uniform(random_) * (1 + odds) < odds) flip(v);
    }
    const auto broken = [&](int x) { return needed_[negation(x)] > 0; };
    return std::ranges::any_of(held_, broken) ? -INFINITY : logarithm;
  }

  void sweep(double level) {
    const double factor = std::exp(level);
    for (std::size_t v = 0; v < held_.size(); v++) {
      if (needed_[held_[v]]) continue;
      const double odds = factor * sampler_.odds_[v];
      if ((uniform(random_) * (1 + odds) < odds) == (held_[v] == sampler_.home_[v])) flip(v);
    }
  }

  bool is_away(std::size_t v) const { return held_[v] != sampler_.home_[v]; }

  int away = 0;  // The variables that differ from the fixed model.

 private:
  void flip(std::size_t v) {
    for (const int y : implied_[held_[v]]) needed_[y]--;
    away += held_[v] == sampler_.home_[v] ? 1 : -1, held_[v] = negation(held_[v]);
    for (const int y : implied_[held_[v]]) needed_[y]++;
  }

  const AnnealedSampler& sampler_;
  const Graph& implied_;
  Random random_;
  std::vector<int> held_, needed_;  // The second counts, by literal, the held ones that imply it.
};

AnnealedSampler::AnnealedSampler(const Field& field, Watch& watch)
    : field_(field), home_(field.variables()) {
  // The fixed model takes the values that imply least, the clearest cases first.
  const auto lead = [&](int v) {
    return int(field.implied[2 * v].size()) - int(field.implied[2 * v + 1].size());
  };
  std::vector<int> order(home_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int v) { return -std::abs(lead(v)); });
  Walker walker(field);
  for (const int v : order) {
    const std::size_t mark = walker.mark();
    const int x = 2 * v + (lead(v) >= 0);
    if (walker[x] == Walker::kFree && !walker.assign(x))
      walker.undo(mark), walker.assign(negation(x));
  }
  for (const int x : walker.since(0)) home_[variable_of(x)] = x;
  double sum = kTiny;
  for (const int x : home_) {
    sum += odds_.emplace_back(field.weights[negation(x)] / field.weights[x]);
    home_weight_ += std::log(field.weights[x]);
  }
  constexpr int kLevels = 100, kSweeps = 8;
  constexpr double kFirstAway = 0.01;
  const double first = std::min(std::log(kFirstAway / sum), -1.0), step = -first / kLevels;
  Chain chain(*this, 0);
  double away = kFirstAway;
  levels_ = {first}, distances_ = {0};
  for (int i = 1; i <= kLevels; i++, watch.check()) {
    const double level = first * (kLevels - i) / kLevels;
    double mean = 0;
    for (int s = 0; s < kSweeps; s++) chain.sweep(level), mean += double(chain.away) / kSweeps;
    // The variance of `away` is its slope by the level, which one chain shows only roughly.
    const double variance = std::max(mean - away, 0.0) / step + 0.1 * away;
    away = std::max(away, mean);
    levels_.push_back(level), distances_.push_back(distances_.back() + step * std::sqrt(variance));
  }
}

double AnnealedSampler::disagreement(Watch& watch) const {
  constexpr int kChains = 8, kSweeps = 200;
  const std::size_t n = home_.size();
  std::vector<double> sums(n), squares(n);
  for (int c = 0; c < kChains; c++) {
    Chain chain(*this, c);
    for (const double level : levels_) chain.sweep(level), watch.check();
    std::vector<double> means(n);
    for (int s = 0; s < kSweeps; s++) {
      chain.sweep(0), watch.check();
      for (std::size_t v = 0; v < n; v++) means[v] += chain.is_away(v) * (1.0 / kSweeps);
    }
    for (std::size_t v = 0; v < n; v++)
      sums[v] += means[v] / kChains, squares[v] += means[v] * means[v] / kChains;
  }
  double between = 0, whole = kTiny;
  for (std::size_t v = 0; v < n; v++)
    between += squares[v] - sums[v] * sums[v], whole += sums[v] * (1 - sums[v]);
  return between / whole;
}

double AnnealedSampler::run(double sweeps, std::uint64_t seed, Watch& watch) const {
  Chain chain(*this, seed);
  double level = levels_[0], logarithm = home_weight_ + chain.start(level);
  const auto steps = std::uint64_t(sweeps);
  for (std::uint64_t s = 1, i = 1; s <= steps && logarithm > -INFINITY; s++) {
    if (s % 16 == 0 || home_.size() > 1000) watch.check();
    const double distance = distances_.back() * double(s) / double(steps);
    while (i + 1 < distances_.size() && distances_[i] < distance) i++;
    const double share = (distances_[i] - distance) / (distances_[i] - distances_[i - 1]);
    const double next = s == steps ? 0 : levels_[i] - share * (levels_[i] - levels_[i - 1]);
    logarithm += (next - level) * chain.away;
    chain.sweep(level = next);
  }
  return logarithm;
}

}  // namespace sharp2sat
