// The few best scores among some models, each with the models that reach it.
//
// A row of levels falls in score, and its unused places are zero. Dropping all below the last loses
// nothing: a sum of two scores is among the k best only if each of the two is.
#pragma once

#include "numbers/best.hpp"

namespace sharp2sat {

// Adds weight * x * y to `sum`.
template <class Score>
void add_levels(std::span<Best<Score>> sum, const Best<Score>& weight,
                std::span<const Best<Score>> x, std::span<const Best<Score>> y) {
  if (weight.is_zero()) return;
  for (const Best<Score>& first : x) {
    if (first.is_zero()) return;
    for (const Best<Score>& second : y) {
      if (second.is_zero()) break;
      Score score = weight.score * first.score * second.score;
      auto place = sum.begin();
      while (place != sum.end() && !place->is_zero() && compare(place->score, score) > 0) place++;
      if (place == sum.end()) break;
      Integer ties = weight.ties * first.ties * second.ties;
      if (!place->is_zero() && compare(place->score, score) == 0) {
        place->ties = place->ties + ties;
      } else {
        std::move_backward(place, sum.end() - 1, sum.end());
        *place = {std::move(score), std::move(ties)};
      }
    }
  }
}

}  // namespace sharp2sat
