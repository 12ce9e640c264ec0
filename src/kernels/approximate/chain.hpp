// Glauber dynamics on the models of a formula.
#pragma once

#include <algorithm>
#include <cmath>

#include "approximate/walker.hpp"
#include "runtime/random.hpp"

namespace sharp2sat {

inline double uniform(Random& random) { return double(random.word() >> 11) * 0x1p-53; }

// A model from which distances are measured. A variable with the other value is *away*.
struct Home {
  static constexpr double kMostOdds = 1e200;  // A weight that stands as 0 would give infinity.

  Home(const Field& field, Model given) : model(std::move(given)) {
    for (const int x : model.literals) {
      odds.push_back(std::min(field.weights[negation(x)] / field.weights[x], kMostOdds));
    }
  }

  Model model;
  std::vector<double> odds;  // By variable: its weight away over its weight at home.
};

// At a *level*, which is 0 or less, each variable that is away multiplies the weight by e^level.
class Chain {
 public:
  Chain(const Field& field, const Home& home, const Model& start, Random& random)
      : implied_(field.implied),
        home_(home),
        random_(random),
        held_(start.literals),
        needed_(implied_.size()) {
    for (std::size_t v = 0; v < held_.size(); v++) {
      if (is_away(v)) away_++;
      for (const int y : implied_[held_[v]]) needed_[y]++;
    }
  }

  // Gives the variables independent values, whatever the clauses. Returns whether that is a model.
  bool scatter(double level) {
    const double factor = std::exp(level);
    for (std::size_t v = 0; v < held_.size(); v++) resample(v, factor);
    return std::ranges::none_of(held_, [&](int x) { return needed_[negation(x)] > 0; });
  }

  void sweep(double level) {
    const double factor = std::exp(level);
    for (std::size_t v = 0; v < held_.size(); v++) {
      if (can_flip(v)) resample(v, factor);
    }
  }

  // The time reversal of `sweep`.
  void sweep_backwards(double level) {
    const double factor = std::exp(level);
    for (std::size_t v = held_.size(); v-- > 0;) {
      if (can_flip(v)) resample(v, factor);
    }
  }

  bool can_flip(std::size_t v) const { return needed_[held_[v]] == 0; }
  bool is_away(std::size_t v) const { return held_[v] != home_.model.literals[v]; }
  int away() const { return away_; }
  Model model() const { return {held_}; }

 private:
  void resample(std::size_t v, double factor) {
    const double odds = factor * home_.odds[v];
    const bool goes_away = uniform(random_) * (1 + odds) < odds;
    if (goes_away == is_away(v)) return;
    away_ += goes_away ? 1 : -1;
    for (const int y : implied_[held_[v]]) needed_[y]--;
    held_[v] = negation(held_[v]);
    for (const int y : implied_[held_[v]]) needed_[y]++;
  }

  const Graph& implied_;
  const Home& home_;
  Random& random_;
  std::vector<int> held_;    // By variable: its literal.
  std::vector<int> needed_;  // By literal: the held literals that imply it.
  int away_ = 0;
};

}  // namespace sharp2sat
