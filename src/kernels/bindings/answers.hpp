// Conversions for the answers that tables and circuits both give.
#pragma once

#include "bindings/bindings.hpp"
#include "numbers/choices.hpp"
#include "numbers/rounded.hpp"

namespace sharp2sat {

using Integers = std::vector<Integer>;
using Values = std::vector<Value>;
using Numbers = std::vector<std::uint64_t>;  // Of models.

inline std::vector<Rounded> rounded(const Integers& weights, int variables) {
  if (weights.empty()) return std::vector<Rounded>(2 * std::size_t(variables), 1);
  return std::vector<Rounded>(weights.begin(), weights.end());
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

// Calls draw(weights as Best numbers), and returns the models and the ties. A literal of weight
// zero is ruled out. Unless `scores` is empty they are added; otherwise the weights are multiplied.
template <class Draw>
nb::tuple best_model(const Integers& weights, const Integers& scores, Draw draw) {
  const auto run = [&](auto score_of) {
    std::vector<Best<decltype(score_of(0))>> numbers;
    for (std::size_t l = 0; l < weights.size(); l++)
      numbers.emplace_back(score_of(l), !weights[l].is_zero());
    const auto drawn = draw(std::move(numbers));
    return nb::make_tuple(bytes_of(drawn), drawn.total.ties);
  };
  if (scores.empty()) return run([&](std::size_t l) { return LongScore<false>{weights[l]}; });
  Integer sum;
  for (const Integer& score : scores) {
    if (score.negative()) throw nb::value_error("a score cannot be negative");
    sum = sum + score;
  }
  if (sum.bits() > 62) return run([&](std::size_t l) { return LongScore<true>{scores[l]}; });
  return run([&](std::size_t l) { return AddedScore{std::int64_t(capped(scores[l]))}; });
}

}  // namespace sharp2sat
