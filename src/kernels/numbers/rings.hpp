// Arithmetic as an object, since residues need their modulus at hand.
#pragma once

#include <algorithm>
#include <array>

#include "numbers/integer.hpp"

namespace sharp2sat {

template <class T>
struct Operators {
  using Number = T;
  Number one() const { return 1; }
  Number add(const Number& x, const Number& y) const { return x + y; }
  Number multiply(const Number& x, const Number& y) const { return x * y; }
};

// Residues modulo an odd number that leaves the word's top bit free. They are in Montgomery form:
// x is kept as x * 2^kBits.
template <class Word>
class Residues {
  static constexpr int kBits = 8 * sizeof(Word);
  using Wide = std::conditional_t<kBits == 64, DoubleLimb, Limb>;

 public:
  using Number = Word;

  explicit Residues(Word modulus) : modulus_(modulus), inverse_(modulus) {
    // Each round doubles the right bits.
    for (int i = 0; i < 5; i++) inverse_ = Word(inverse_ * (2 - Limb(modulus) * inverse_));
  }

  Residues(Word modulus, Word inverse) : modulus_(modulus), inverse_(inverse) {}

  Word inverse() const { return inverse_; }  // Of the modulus, modulo 2^kBits.

  Word encode(const Integer& x) const {
    Limb spare, residue = 0;
    const Limbs limbs = x.magnitude(spare);
    for (std::size_t i = limbs.size(); i--;)
      residue = Limb((DoubleLimb(residue) << 64 | limbs[i]) % modulus_);
    return encode(x.negative() ? modulus_ - residue : residue);
  }
  Word encode(Limb x) const { return Word((Wide(x) << kBits) % modulus_); }
  Limb decode(Word x) const { return multiply(x, 1); }

  Word one() const { return encode(Limb(1)); }
  Word add(Word x, Word y) const { return std::min(Word(x + y), Word(x + y - modulus_)); }
  Word multiply(Word x, Word y) const {
    const Wide product = Wide(x) * y, multiple = Word(Limb(product) * inverse_);
    const Word high = Word(Word(product >> kBits) - Word(multiple * modulus_ >> kBits));
    return std::min(high, Word(high + modulus_));
  }

 private:
  Word modulus_, inverse_;
};

}  // namespace sharp2sat
