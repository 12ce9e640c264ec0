// The best score among some models, and how many of them reach it.
#pragma once

#include "numbers/integer.hpp"

namespace sharp2sat {

// Scores that add up, such as the number of true variables.
struct AddedScore {
  static constexpr std::size_t kBits = 62;
  static AddedScore of(const Integer& score) {
    Limb spare;
    return {score.is_zero() ? 0 : std::int64_t(score.magnitude(spare)[0])};
  }
  Integer integer() const {
    const Limb limb = Limb(value);
    return Integer({&limb, 1}, false);
  }

  friend AddedScore operator*(AddedScore x, AddedScore y) { return {x.value + y.value}; }
  friend int compare(AddedScore x, AddedScore y) {
    if (x.value == y.value) return 0;
    return x.value > y.value ? 1 : -1;
  }

  std::int64_t value = 0;
};

// The same in two words, which hold energies that were given as floats.
struct WideScore {
  static constexpr std::size_t kBits = 127;
  static WideScore of(const Integer& score) {
    Limb spare;
    const Limbs limbs = score.magnitude(spare);
    return {limbs.size() > 0 ? limbs[0] : 0, limbs.size() > 1 ? limbs[1] : 0};
  }
  Integer integer() const {
    const Limb limbs[] = {low, high};
    return Integer(limbs, false);
  }
  DoubleLimb value() const { return DoubleLimb(high) << 64 | low; }

  friend WideScore operator*(WideScore x, WideScore y) {
    const DoubleLimb sum = x.value() + y.value();
    return {Limb(sum), Limb(sum >> 64)};
  }
  friend int compare(WideScore x, WideScore y) {
    if (x.value() == y.value()) return 0;
    return x.value() > y.value() ? 1 : -1;
  }

  Limb low = 0, high = 0;  // Apart, so that they need no wider alignment than the ties.
};

// Exact scores of any length that are not negative. A question either adds them up, or multiplies
// them as weights, and leaves the other member as it is. One type for both halves the build.
struct LongScore {
  friend LongScore operator*(const LongScore& x, const LongScore& y) {
    return {x.sum + y.sum, x.product * y.product};
  }
  friend int compare(const LongScore& x, const LongScore& y) {
    const int order = compare_magnitudes(x.sum, y.sum);
    return order ? order : compare_magnitudes(x.product, y.product);
  }

  Integer sum = 0, product = 1;

 private:
  static int compare_magnitudes(const Integer& x, const Integer& y) {
    Limb spares[2];
    return compare(x.magnitude(spares[0]), y.magnitude(spares[1]));
  }
};

template <class Score, class Ties = Integer>
struct Best {
  Best(int models = 0) : ties(models) {}
  Best(Score score, Ties ties) : score(std::move(score)), ties(std::move(ties)) {}

  bool is_zero() const { return ties.is_zero(); }

  // Negative, zero or positive as x is worse than, as good as or better than y.
  friend int rank(const Best& x, const Best& y) {
    if (x.is_zero()) return y.is_zero() ? 0 : -1;
    return y.is_zero() ? 1 : compare(x.score, y.score);
  }

  friend Best operator+(const Best& x, const Best& y) {
    const int order = rank(x, y);
    return order > 0 ? x : order < 0 ? y : Best(x.score, x.ties + y.ties);
  }

  friend Best operator*(const Best& x, const Best& y) {
    return {x.score * y.score, x.ties * y.ties};
  }

  Score score;
  Ties ties;
};

}  // namespace sharp2sat
