// Keeps a dense table of doubles from underflow and overflow, by one exponent for all its entries.
#pragma once

#include <span>

#include "numbers/extremes.hpp"
#include "numbers/rounded.hpp"

namespace sharp2sat {

// An entry stands for itself times 2^exponent. It is 0, or from 2^least to below 2^(top + 1).
struct Range {
  std::int64_t exponent = 0, least = 0, top = 0;

  // That of products. Throws unless they, and sums of 2^60 of them, are normal doubles.
  Range operator*(const Range& other) const {
    const Range product{exponent + other.exponent, least + other.least, top + other.top + 1};
    if (product.least < -1020 || product.top > 960) throw OutOfRange{};
    return product;
  }

  // The power of two that centres the products of these ranges on 1.
  static Range centring(std::span<const Range> ranges) {
    std::int64_t ends = 0;
    for (const Range& range : ranges) ends += range.least + range.top;
    return Range{} * Range{ends / 2, -ends / 2, -ends / 2};
  }

  // Turns some weights into doubles around 1, and multiplies this range by theirs.
  template <std::size_t kSize>
  std::array<double, kSize> take(const std::array<Rounded, kSize>& weights) {
    std::int64_t low = INT64_MAX, high = INT64_MIN;
    for (const Rounded& weight : weights) {
      if (!weight.is_zero()) low = std::min(low, weight.top()), high = std::max(high, weight.top());
    }
    std::array<double, kSize> doubles{};
    if (low > high) return doubles;
    const std::int64_t middle = (low + high) / 2;
    // Rounding to 53 bits may reach the next power of two.
    const Range own = Range{} * Range{middle, low - middle, high - middle};
    *this = *this * own;
    for (std::size_t i = 0; i < kSize; i++) doubles[i] = weights[i].over_power_of_two(middle);
    return doubles;
  }
};

}  // namespace sharp2sat
