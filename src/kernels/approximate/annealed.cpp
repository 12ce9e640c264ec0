#include "approximate/samplers.hpp"

namespace sharp2sat {
namespace {

void check_now_and_then(const Field& field, std::size_t sweep, Watch& watch) {
  if (sweep % 16 == 0 || field.variables() > 1000) watch.check();
}

}  // namespace

AnnealedSampler::AnnealedSampler(const Field& field, Model home, Watch& watch)
    : field(field), home_(field, std::move(home)) {
  constexpr int kLevels = 100;
  constexpr double kFirstAway = 0.01;  // Variables, on average, at the first level.
  const double all_odds = std::accumulate(home_.odds.begin(), home_.odds.end(), kFirstAway);
  const double first = std::min(std::log(kFirstAway / all_odds), -1.0), step = -first / kLevels;
  for (int v = 0; v < field.variables(); v++) {
    start_weight_ += std::log(field.weights[home_.model.literals[v]]);
    start_weight_ += std::log1p(std::exp(first) * home_.odds[v]);
  }

  // A sum over many variables varies little, so a large formula needs fewer sweeps at a level.
  const int sweeps = std::clamp(20'000 / (field.variables() + 1), 1, 8);
  Random random(0);
  Chain chain(field, home_, home_.model, random);
  double away = kFirstAway;
  levels_ = {first};
  distances_ = {0};
  for (int i = 1; i <= kLevels; i++) {
    watch.check();
    const double level = first * (kLevels - i) / kLevels;
    double mean = 0;
    for (int s = 0; s < sweeps; s++) {
      chain.sweep(level);
      mean += double(chain.away()) / sweeps;
    }
    // The variance of `away` is its slope by the level, which one chain shows only roughly.
    const double variance = std::max(mean - away, 0.0) / step + 0.1 * away;
    away = std::max(away, mean);
    levels_.push_back(level);
    distances_.push_back(distances_.back() + step * std::sqrt(variance));
  }
}

std::vector<double> AnnealedSampler::schedule(double sweeps) const {
  std::vector<double> levels{levels_[0]};
  for (std::size_t s = 1, i = 1; double(s) < sweeps; s++) {
    const double distance = distances_.back() * double(s) / sweeps;
    while (i + 1 < distances_.size() && distances_[i] < distance) i++;
    const double share = (distances_[i] - distance) / (distances_[i] - distances_[i - 1]);
    levels.push_back(levels_[i] - share * (levels_[i] - levels_[i - 1]));
  }
  levels.push_back(0);
  return levels;
}

Draw AnnealedSampler::draw(double sweeps, Random& random, Watch& watch) const {
  const std::vector<double> levels = schedule(sweeps);
  Chain chain(field, home_, home_.model, random);
  if (!chain.scatter(levels[0])) return {-INFINITY, home_.model};
  double logarithm = start_weight_;
  for (std::size_t s = 1; s < levels.size(); s++) {
    check_now_and_then(field, s, watch);
    logarithm += (levels[s] - levels[s - 1]) * chain.away();
    chain.sweep(levels[s]);
  }
  return {logarithm, chain.model()};
}

double AnnealedSampler::weigh(const Model& model, double sweeps, Random& random,
                              Watch& watch) const {
  const std::vector<double> levels = schedule(sweeps);
  Chain chain(field, home_, model, random);
  double logarithm = start_weight_;
  for (std::size_t s = levels.size() - 1; s > 0; s--) {
    check_now_and_then(field, s, watch);
    chain.sweep_backwards(levels[s]);
    logarithm += (levels[s] - levels[s - 1]) * chain.away();
  }
  return logarithm;
}

}  // namespace sharp2sat
