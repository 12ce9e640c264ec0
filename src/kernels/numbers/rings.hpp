// Arithmetic as an object, since residues need their modulus at hand.
#pragma once

#include <algorithm>

#include "numbers/limbs.hpp"

namespace sharp2sat {

template <class T>
struct Operators {
  using Number = T;
  Number one() const { return 1; }
  Number add(const Number& x, const Number& y) const { return x + y; }
  Number multiply(const Number& x, const Number& y) const { return x * y; }
};

// Residues modulo an odd number below 2^63, in Montgomery form: x is kept as x * 2^64.
class Residues {
 public:
  using Number = Limb;

  explicit Residues(Limb modulus) : modulus_(modulus), inverse_(modulus) {
    for (int i = 0; i < 5; i++) inverse_ *= 2 - modulus * inverse_;  // Doubles the right bits.
  }

  Limb encode(Limb x) const { return Limb((DoubleLimb(x) << 64) % modulus_); }
  Limb decode(Limb x) const { return multiply(x, 1); }

  Limb one() const { return -modulus_ % modulus_; }
  Limb add(Limb x, Limb y) const { return std::min(x + y, x + y - modulus_); }
  Limb multiply(Limb x, Limb y) const {
    const DoubleLimb product = DoubleLimb(x) * y;
    const Limb high =
        Limb(product >> 64) - Limb(DoubleLimb(Limb(product) * inverse_) * modulus_ >> 64);
    return std::min(high, high + modulus_);
  }

 private:
  Limb modulus_, inverse_;
};

}  // namespace sharp2sat
