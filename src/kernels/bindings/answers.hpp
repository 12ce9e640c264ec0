// Conversions for the answers that tables and circuits both give.
#pragma once

#include "bindings/bindings.hpp"
#include "numbers/choices.hpp"
#include "numbers/lane_weights.hpp"
#include "numbers/rounded.hpp"
#include "numbers/weights.hpp"

namespace sharp2sat {

using Integers = std::vector<Integer>;
using Values = std::vector<Value>;
using Numbers = std::vector<std::uint64_t>;  // Of models.

using LaneTuple = std::tuple<Ints, std::vector<Integers>, Integers, Ints, Ints, Ints>;

inline LaneInput lane_input(LaneTuple fields) {
  return std::apply([](auto&... field) { return LaneInput{std::move(field)...}; }, fields);
}

inline std::vector<Rounded> rounded(const Integers& weights, int variables) {
  if (weights.empty()) return std::vector<Rounded>(2 * std::size_t(variables), 1);
  return std::vector<Rounded>(weights.begin(), weights.end());
}

inline Weights<Value> weights_of(Values by_literal, bool rounded) {
  for (Value& weight : by_literal) {
    if (rounded) weight = Value::of_rounded(weight.rounded());
  }
  return Weights(std::move(by_literal));
}

// A mantissa and a binary exponent for each number.
inline nb::object view_of_rounded(const std::vector<Rounded>& numbers) {
  std::vector<double> parts;
  for (const Rounded& x : numbers)
    parts.insert(parts.end(), {double(x.mantissa), double(x.exponent)});
  return view_of(parts);
}

template <class Number>
nb::bytes bytes_of(const Drawn<Number>& drawn) {
  return nb::bytes(drawn.values.data(), drawn.values.size());
}

// Calls run(weights as Best numbers). If there are `scores` they are added, and a model counts for
// its weight. Otherwise the weights are multiplied. A literal of weight zero is ruled out.
template <class ShortScore = AddedScore, class Run>
nb::object with_scores(const Integers& weights, const Integers& scores, Run run) {
  const auto with = [&](auto score_of) {
    std::vector<Best<decltype(score_of(0))>> numbers;
    for (std::size_t l = 0; l < weights.size(); l++) {
      if (weights[l].negative()) throw nb::value_error("a weight cannot be negative");
      numbers.emplace_back(score_of(l),
                           scores.empty() ? Integer(!weights[l].is_zero()) : weights[l]);
    }
    return nb::object(run(std::move(numbers)));
  };
  if (scores.empty()) return with([&](std::size_t l) { return LongScore{.product = weights[l]}; });
  Integer sum;
  for (const Integer& score : scores) {
    if (score.negative()) throw nb::value_error("a score cannot be negative");
    sum = sum + score;
  }
  if (sum.bits() > ShortScore::kBits)
    return with([&](std::size_t l) { return LongScore{.sum = scores[l]}; });
  return with([&](std::size_t l) { return ShortScore::of(scores[l]); });
}

template <class Score>
nb::tuple models_and_ties(const Drawn<Best<Score>>& drawn) {
  return nb::make_tuple(bytes_of(drawn), drawn.total.ties);
}

// `scores` are those that `with_scores` was given.
template <class Score>
nb::list list_of_levels(const std::vector<Best<Score>>& levels, const Integers& scores) {
  nb::list list;
  for (const auto& [score, ties] : levels) {
    if (ties.is_zero()) continue;
    if constexpr (std::is_same_v<Score, LongScore>) {
      list.append(nb::make_tuple(scores.empty() ? score.product : score.sum, ties));
    } else {
      list.append(nb::make_tuple(score.integer(), ties));
    }
  }
  return list;
}

// From each literal's best models, the number of the best of all that hold it.
template <class Score>
nb::object ties_by_literal(const std::vector<Best<Score>>& totals) {
  Best<Score> best;
  for (const auto& total : totals) {
    if (rank(total, best) > 0) best = total;
  }
  Integers ties;
  for (const auto& total : totals) ties.push_back(rank(total, best) ? 0 : total.ties);
  return nb::cast(ties);
}

}  // namespace sharp2sat
