#include "approximate/samplers.hpp"

namespace sharp2sat {
namespace {

using ByChain = Chains::ByChain;

double mean_over_chains(const ByChain& x) {
  return std::accumulate(x.begin(), x.end(), 0.0) / Chains::kCount;
}

double covariance(const ByChain& x, const ByChain& y) {
  const double mean_x = mean_over_chains(x), mean_y = mean_over_chains(y);
  double sum = 0;
  for (int chain = 0; chain < Chains::kCount; chain++) {
    sum += (x[chain] - mean_x) * (y[chain] - mean_y);
  }
  return sum / Chains::kCount;
}

// What some sweeps at one level show.
struct Stay {
  double away;         // Variables, in the mean.
  double response;     // The slope of the variables away by the surprise.
  double unexplained;  // The share of their variance that this slope leaves.
};

// A chain's *surprise* is the number of variables that it sent away, less the expected number.
Stay stay_at(double level, int sweeps, const Moves& moves, Chains& chains, Watch& watch) {
  ByChain away{}, surprise{};
  for (int s = 0; s < sweeps; s++) {
    watch.check();
    chains.sweep(level);
    chains.add_away(1, away);
    chains.add_sent(1, surprise);
    for (const Moves::Group& group : moves.groups) {
      const double odds = std::exp(level) * group.odds;
      chains.add_free(group, -odds / (1 + odds), surprise);
    }
  }
  const double mean = mean_over_chains(away) / sweeps, both = covariance(away, surprise);
  if (both <= 0) return {mean, 0, 1};
  const double response = both / covariance(surprise, surprise);
  return {mean, response, std::max(1 - response * both / covariance(away, away), 0.0)};
}

}  // namespace

AnnealedSampler::AnnealedSampler(const Field& field, Model home, Watch& watch)
    : field(field), moves_(field, Home(field, std::move(home))) {
  constexpr int kLevels = 40;
  constexpr double kFirstAway = 0.01;   // Variables, on average, at the first level.
  constexpr double kLeastShare = 0.03;  // Of a variance, since the trial shows it only roughly.
  const std::vector<double>& odds = moves_.home.odds;
  const double all_odds = std::accumulate(odds.begin(), odds.end(), kFirstAway);
  const double first = std::min(std::log(kFirstAway / all_odds), -1.0), step = -first / kLevels;
  for (int v = 0; v < field.variables(); v++) {
    start_weight_ += std::log(field.weights[moves_.home.model.literals[v]]);
    start_weight_ += std::log1p(std::exp(first) * odds[v]);
  }

  // A sum over many variables varies little, so a large formula needs fewer sweeps at a level.
  const int sweeps = std::clamp(20'000 / (field.variables() + 1), 2, 6);
  Chains chains(moves_, 0);
  double away = kFirstAway;
  stations_ = {{.level = first, .distance = 0, .response = 1}};
  for (int i = 1; i <= kLevels; i++) {
    const double level = first * (kLevels - i) / kLevels;
    const Stay stay = stay_at(level, sweeps, moves_, chains, watch);
    // The variance of `away` is its slope by the level. Frozen chains show no other.
    const double variance = std::max(stay.away - away, 0.0) / step + kLeastShare * away;
    away = std::max(away, stay.away);
    const double distance = step * std::sqrt(variance * (stay.unexplained + kLeastShare));
    // A longer lead would overshoot wherever the slope is not constant.
    const double response = std::min(stay.response, 1.0);
    stations_.push_back({level, stations_.back().distance + distance, response});
  }
}

std::vector<AnnealedSampler::Step> AnnealedSampler::schedule(double sweeps) const {
  std::vector<Step> steps{{.level = stations_[0].level, .lead = 0}};
  const std::size_t last = std::size_t(std::ceil(sweeps));
  double response = 0;
  for (std::size_t s = 1, i = 1; s <= last; s++) {
    const double distance = stations_.back().distance * double(s) / double(last);
    while (i + 1 < stations_.size() && stations_[i].distance < distance) i++;
    const Station &below = stations_[i - 1], &above = stations_[i];
    const double share = (above.distance - distance) / (above.distance - below.distance);
    const double level = s < last ? std::lerp(above.level, below.level, share) : 0;
    steps.back().lead = response * (level - steps.back().level);
    steps.push_back({.level = level, .lead = 0});
    response = std::lerp(above.response, below.response, share);
  }
  return steps;
}

// With odds o, a free variable goes away with probability o / (1 + o). The lead scales the odds.
void AnnealedSampler::correct_for_lead(const Chains& chains, Step step, ByChain& logarithms) const {
  const double factor = std::exp(step.level), gain = std::expm1(step.lead);
  chains.add_sent(-step.lead, logarithms);
  for (const Moves::Group& group : moves_.groups) {
    const double odds = factor * group.odds;
    chains.add_free(group, std::log1p(gain * (odds / (1 + odds))), logarithms);
  }
}

void AnnealedSampler::check_now_and_then(std::size_t sweep, Watch& watch) const {
  if (sweep % 16 == 0 || field.variables() > 1000) watch.check();
}

void AnnealedSampler::draw(Runs runs, double sweeps, Random& random, Watch& watch) const {
  const std::vector<Step> steps = schedule(sweeps);
  Chains chains(moves_, random.word());
  chains.scatter(steps[0].level);
  const auto are_models = chains.are_models();
  ByChain logarithms{};
  for (std::size_t s = 1; s < steps.size(); s++) {
    check_now_and_then(s, watch);
    chains.add_away(steps[s].level - steps[s - 1].level, logarithms);
    chains.sweep(steps[s].level + steps[s].lead);
    correct_for_lead(chains, steps[s], logarithms);
  }
  for (std::size_t i = 0; i < runs.logarithms.size(); i++) {
    runs.logarithms[i] = are_models[i] ? start_weight_ + logarithms[i] : -INFINITY;
  }
  for (std::size_t i = 0; i < runs.models.size(); i++) {
    runs.models[i] = are_models[i] ? chains.model(int(i)) : moves_.home.model;
  }
}

void AnnealedSampler::weigh(Runs runs, double sweeps, Random& random, Watch& watch) const {
  const std::vector<Step> steps = schedule(sweeps);
  Chains chains(moves_, random.word());
  for (std::size_t i = 0; i < runs.models.size(); i++) chains.start_from(int(i), runs.models[i]);
  ByChain logarithms{};
  for (std::size_t s = steps.size() - 1; s > 0; s--) {
    check_now_and_then(s, watch);
    chains.sweep_backwards(steps[s].level);
    correct_for_lead(chains, steps[s], logarithms);
    chains.add_away(steps[s].level - steps[s - 1].level, logarithms);
  }
  for (std::size_t i = 0; i < runs.logarithms.size(); i++) {
    runs.logarithms[i] = start_weight_ + logarithms[i];
  }
}

}  // namespace sharp2sat
