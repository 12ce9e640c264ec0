// A natural number of 128 bits, whose largest value stands for that or any larger one.
//
// Sums and products never fall, so a result below that value is exact.
#pragma once

#include "numbers/integer.hpp"

namespace sharp2sat {

class Capped {
 public:
  Capped() = default;
  Capped(DoubleLimb value) : low_(Limb(value)), high_(Limb(value >> 64)) {}

  // Of an integer that is not negative.
  static Capped of(const Integer& integer) {
    Limb spare;
    const Limbs limbs = integer.magnitude(spare);
    if (limbs.size() > 2) return kCap;
    return limbs.empty() ? 0 : limbs.size() == 1 ? limbs[0] : DoubleLimb(limbs[1]) << 64 | limbs[0];
  }

  bool is_zero() const { return !value(); }
  bool is_one() const { return value() == 1; }
  bool is_exact() const { return value() != kCap; }
  Integer integer() const {
    const Limb limbs[] = {low_, high_};
    return Integer(limbs, false);
  }

  friend Capped operator+(Capped x, Capped y) {
    DoubleLimb sum;
    return __builtin_add_overflow(x.value(), y.value(), &sum) ? kCap : sum;
  }

  [[gnu::always_inline]] friend Capped operator*(Capped x, Capped y) {
    if (!(x.high_ | y.high_)) [[likely]]
      return DoubleLimb(x.low_) * y.low_;
    if (x.high_ && y.high_) return kCap;
    if (y.high_) std::swap(x, y);
    const DoubleLimb upper = DoubleLimb(x.high_) * y.low_;
    return upper >> 64 ? kCap : Capped(upper << 64) + Capped(DoubleLimb(x.low_) * y.low_);
  }

 private:
  static constexpr DoubleLimb kCap = ~DoubleLimb(0);

  DoubleLimb value() const { return DoubleLimb(high_) << 64 | low_; }

  Limb low_, high_;  // Apart, so that they need no wider alignment than a score.
};

}  // namespace sharp2sat
