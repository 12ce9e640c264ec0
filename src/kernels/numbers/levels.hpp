// The few best scores among some models, each with the models that reach it.
//
// A row of levels falls in score, and its unused places are zero. Dropping all below the last loses
// nothing: a sum of two scores is among the k best only if each of the two is.
#pragma once

#include <vector>

#include "numbers/best.hpp"

namespace sharp2sat {

// Adds weight * x * y to `sum`.
template <class Level>
[[gnu::always_inline]] inline void add_levels(std::span<Level> sum, const Level& weight,
                                              std::span<const Level> x, std::span<const Level> y) {
  if (weight.is_zero()) return;
  Level& last = sum.back();
  for (const Level& first : x) {
    if (first.is_zero()) return;
    const auto partial = weight.score * first.score;
    const auto partial_ties = weight.ties * first.ties;
    auto place = sum.begin();
    for (const Level& second : y) {
      if (second.is_zero()) break;
      auto score = partial * second.score;
      if (compare(score, last.score) < 0 && !last.is_zero()) {
        if (&second == y.data()) return;  // All that is left is worse still.
        break;
      }
      while (compare(place->score, score) > 0 && !place->is_zero()) place++;
      auto ties = partial_ties * second.ties;
      if (compare(place->score, score) == 0) {
        place->ties = place->ties + ties;
      } else {
        for (auto later = sum.end() - 1; later != place; later--) *later = std::move(later[-1]);
        *place = {std::move(score), std::move(ties)};
      }
    }
  }
}

// A row as a number, for code that takes any type with + and *. It has no unused places.
template <class Level>
struct LevelRow {
  LevelRow(int models = 0) : LevelRow(Level(models), 1) {}
  LevelRow(const Level& level, std::size_t most) : most(most) {
    if (!level.is_zero()) levels.push_back(level);
  }

  friend LevelRow operator+(const LevelRow& x, const LevelRow& y) {
    LevelRow sum = with_places(x, y, x.levels.size() + y.levels.size());
    auto a = x.levels.begin(), b = y.levels.begin();
    for (Level& level : sum.levels) {
      const bool more_a = a != x.levels.end(), more_b = b != y.levels.end();
      if (more_a && more_b && rank(*a, *b) == 0) {
        level = *a++ + *b++;
      } else if (more_a && (!more_b || rank(*a, *b) > 0)) {
        level = *a++;
      } else if (more_b) {
        level = *b++;
      }
    }
    sum.trim();
    return sum;
  }

  friend LevelRow operator*(const LevelRow& x, const LevelRow& y) {
    LevelRow product = with_places(x, y, x.levels.size() * y.levels.size());
    if (!product.levels.empty()) add_levels<Level>(product.levels, Level(1), y.levels, x.levels);
    product.trim();
    return product;
  }

  std::vector<Level> levels;
  std::size_t most;

 private:
  static LevelRow with_places(const LevelRow& x, const LevelRow& y, std::size_t places) {
    LevelRow row(Level(0), std::max(x.most, y.most));
    row.levels.resize(std::min(places, row.most));
    return row;
  }

  void trim() {
    while (!levels.empty() && levels.back().is_zero()) levels.pop_back();
  }
};

}  // namespace sharp2sat
