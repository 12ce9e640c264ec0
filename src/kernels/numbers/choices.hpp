// How a descent from the root picks one of the terms of a sum.
#pragma once

#include <vector>

#include "numbers/best.hpp"
#include "runtime/random.hpp"

namespace sharp2sat {

// Picks exactly in proportion to the terms, which must not be negative or all zero.
class RandomChoice {
 public:
  explicit RandomChoice(std::uint64_t seed) : random_(seed) {}

  std::size_t operator()(std::span<const Integer> terms, const Integer& total) {
    Limb spare, term_spare;
    const Limbs bound = total.magnitude(spare);
    if (bound.empty()) return 0;  // No model: the caller sees the zero and drops the result.
    const Limb mask = ~Limb(0) >> std::countl_zero(bound.back());
    if (bound.size() == 1) {
      Limb point;
      while ((point = random_.word() & mask) >= bound[0]) continue;
      for (std::size_t i = 0;; i++) {
        const Limb term = terms[i].is_zero() ? 0 : terms[i].magnitude(term_spare)[0];
        if (point < term) return i;
        point -= term;
      }
    }
    point_.resize(bound.size());
    do {
      for (Limb& limb : point_) limb = random_.word();
      point_.back() &= mask;
    } while (compare(point_, bound) >= 0);
    for (std::size_t i = 0;; i++) {
      const Limbs term = terms[i].magnitude(term_spare);
      if (compare(point_, term) < 0) return i;
      subtract_from(point_, term);
    }
  }

 private:
  Random random_;
  std::vector<Limb> point_;
};

struct BestChoice {
  template <class Score>
  std::size_t operator()(std::span<const Best<Score>> terms, const Best<Score>& total) const {
    std::size_t i = 0;
    while (i + 1 < terms.size() && rank(terms[i], total)) i++;
    return i;
  }
};

// Models as rows of bytes, one for each variable's value, and the sum that they were drawn from.
template <class Number>
struct Drawn {
  std::vector<char> values;
  Number total;
};

}  // namespace sharp2sat
