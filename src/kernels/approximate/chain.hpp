// One chain of Glauber dynamics on the models of a formula.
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

class Chain {
 public:
  Chain(const Field& field, const Home& home, const Model& start, Random& random)
      : implied_(field.implied),
        home_(home),
        random_(random),
        held_(start.literals),
        needed_(implied_.size()) {
    for (std::size_t v = 0; v < held_.size(); v++) {
      for (const int y : implied_[held_[v]]) needed_[y]++;
    }
  }

  void sweep() {
    for (std::size_t v = 0; v < held_.size(); v++) {
      if (can_flip(v)) resample(v);
    }
  }

  bool can_flip(std::size_t v) const { return needed_[held_[v]] == 0; }
  bool is_away(std::size_t v) const { return held_[v] != home_.model.literals[v]; }
  Model model() const { return {held_}; }

 private:
  void resample(std::size_t v) {
    const double odds = home_.odds[v];
    const bool goes_away = uniform(random_) * (1 + odds) < odds;
    if (goes_away == is_away(v)) return;
    for (const int y : implied_[held_[v]]) needed_[y]--;
    held_[v] = negation(held_[v]);
    for (const int y : implied_[held_[v]]) needed_[y]++;
  }

  const Graph& implied_;
  const Home& home_;
  Random& random_;
  std::vector<int> held_;    // By variable: its literal.
  std::vector<int> needed_;  // By literal: the held literals that imply it.
};

}  // namespace sharp2sat
