// A non-negative real with a 63-bit mantissa and an exponent that cannot overflow.
#pragma once

#include <algorithm>
#include <cmath>

#include "numbers/integer.hpp"

namespace sharp2sat {

// For answers that are asked for rounded. There is no subtraction, so each operation adds a
// relative error of at most 2^-62, and zero stays exact.
struct Rounded {
  Rounded(int value = 0) : mantissa(value ? kHalf : 0), exponent(-62) {}  // 0 or 1.

  explicit Rounded(const Integer& value) : Rounded() {
    Limb spare;
    const Limbs limbs = value.magnitude(spare);
    if (limbs.empty()) return;
    const DoubleLimb top =
        DoubleLimb(limbs.back()) << 64 | (limbs.size() > 1 ? limbs.end()[-2] : 0);
    mantissa = Limb(top << std::countl_zero(limbs.back()) >> 65);
    exponent = std::int64_t(bit_length(limbs)) - 63;
  }

  // x * 2^exponent, exactly.
  static Rounded of(double x, std::int64_t exponent) {
    Rounded result;
    int shift;
    result.mantissa = std::uint64_t(std::ldexp(std::frexp(x, &shift), 63));
    if (result.mantissa) result.exponent = exponent + shift - 63;
    return result;
  }

  bool is_zero() const { return !mantissa; }
  std::int64_t top() const { return exponent + 62; }  // The exponent of its leading bit.

  double over_power_of_two(std::int64_t power) const {
    constexpr std::int64_t kBeyondDoubles = 2000;
    return std::ldexp(double(mantissa),
                      int(std::clamp(exponent - power, -kBeyondDoubles, kBeyondDoubles)));
  }

  bool operator==(const Rounded&) const = default;

  // Without branches, since which of the two is larger cannot be foreseen.
  friend Rounded operator+(Rounded x, Rounded y) {
    const std::int64_t top = std::max(x.height(), y.height());
    x.mantissa = x.aligned(top) + y.aligned(top), x.exponent = x.mantissa ? top : 0;
    return x.normalised();
  }

  friend Rounded operator*(Rounded x, Rounded y) {
    x.mantissa = Limb((DoubleLimb(x.mantissa) * y.mantissa + kHalf / 2) >> 62);
    x.exponent += y.exponent + 62;
    return x.normalised();
  }

  std::uint64_t mantissa;  // Zero, or in [2^62, 2^63).
  std::int64_t exponent;

 private:
  static constexpr std::uint64_t kHalf = std::uint64_t(1) << 62;

  std::int64_t height() const { return mantissa ? exponent : INT64_MIN / 2; }

  // The mantissa for a higher exponent, to the nearest.
  std::uint64_t aligned(std::int64_t top) const {
    const auto gap = std::uint64_t(top - height());
    return ((gap < 64 ? 2 * mantissa >> gap : 0) + 1) / 2;
  }

  Rounded normalised() {
    const int excess = mantissa >> 63;
    mantissa >>= excess, exponent += excess;
    return *this;
  }
};

}  // namespace sharp2sat
