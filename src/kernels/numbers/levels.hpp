// The few best scores among some models, each with the models that reach it.
//
// A row of levels falls in score, and its unused places are zero. Dropping all below the last loses
// nothing: a sum of two scores is among the k best only if each of the two is.
#pragma once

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
    auto place = sum.begin();
    for (const Level& second : y) {
      if (second.is_zero()) break;
      auto score = partial * second.score;
      if (compare(score, last.score) < 0 && !last.is_zero()) {
        if (&second == y.data()) return;  // All that is left is worse still.
        break;
      }
      while (compare(place->score, score) > 0 && !place->is_zero()) place++;
      auto ties = weight.ties * first.ties * second.ties;
      if (compare(place->score, score) == 0) {
        place->ties = place->ties + ties;
      } else {
        for (auto later = sum.end() - 1; later != place; later--) *later = std::move(later[-1]);
        *place = {std::move(score), std::move(ties)};
      }
    }
  }
}

}  // namespace sharp2sat
