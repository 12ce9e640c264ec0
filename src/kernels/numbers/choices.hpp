// How a descent from the root finds a model: it picks one term of a sum, and both factors of a
// product. It carries a goal, which says which of the models below it is after.
#pragma once

#include <optional>
#include <vector>

#include "numbers/best.hpp"
#include "numbers/rounded.hpp"
#include "runtime/random.hpp"

namespace sharp2sat {

// Picks exactly in proportion to the terms, which must not be negative or all zero. If the total is
// more than their sum, the rest stands for the place after the last.
class RandomChoice {
 public:
  struct Goal {};

  explicit RandomChoice(std::uint64_t seed) : random_(seed) {}

  Goal goal(std::size_t) const { return {}; }
  Goal split(const Integer&, const Integer&, Goal&) const { return {}; }

  std::size_t pick(std::span<const Integer> terms, const Integer& total, Goal = {}) {
    Limb spare, term_spare;
    const Limbs bound = total.magnitude(spare);
    if (bound.empty()) return 0;  // No model: the caller sees the zero and drops the result.
    const Limb mask = ~Limb(0) >> std::countl_zero(bound.back());
    if (bound.size() == 1) {
      Limb point;
      while ((point = random_.word() & mask) >= bound[0]) continue;
      for (std::size_t i = 0; i < terms.size(); i++) {
        const Limb term = terms[i].is_zero() ? 0 : terms[i].magnitude(term_spare)[0];
        if (point < term) return i;
        point -= term;
      }
      return terms.size();
    }
    point_.resize(bound.size());
    do {
      for (Limb& limb : point_) limb = random_.word();
      point_.back() &= mask;
    } while (compare(point_, bound) >= 0);
    for (std::size_t i = 0; i < terms.size(); i++) {
      const Limbs term = terms[i].magnitude(term_spare);
      if (compare(point_, term) < 0) return i;
      subtract_from(point_, term);
    }
    return terms.size();
  }

 private:
  Random random_;
  std::vector<Limb> point_;
};

// Picks one of two rounded terms. Its chance is off by at most 2^-51.
class RoundedChoice {
 public:
  struct Goal {};

  explicit RoundedChoice(std::uint64_t seed) : random_(seed) {}

  Goal goal(std::size_t) const { return {}; }
  Goal split(Rounded, Rounded, Goal&) const { return {}; }

  std::size_t pick(std::span<const Rounded> terms, Rounded, Goal) {
    if (terms[0].is_zero() || terms[1].is_zero()) return terms[1].is_zero() ? 0 : 1;
    const Rounded total = terms[0] + terms[1];
    const double chance = terms[0].over_power_of_two(total.exponent) / double(total.mantissa);
    return double(random_.word() >> 11) * 0x1p-53 < chance ? 0 : 1;
  }

 private:
  Random random_;
};

// Nobody lists 2^63 models, so a larger count may stand at that.
inline std::uint64_t capped(const Integer& count) {
  Limb spare;
  return count.is_zero() ? 0 : count.bits() > 63 ? Limb(1) << 63 : count.magnitude(spare)[0];
}

// Numbers the best models from 0, and finds those of given numbers. With a seed it finds as many at
// random instead.
class BestChoice {
 public:
  using Goal = std::uint64_t;

  BestChoice(std::span<const std::uint64_t> ranks, std::optional<std::uint64_t> seed)
      : ranks_(ranks) {
    if (seed) random_.emplace(*seed);
  }

  Goal goal(std::size_t model) const { return ranks_[model]; }

  template <class Score>
  std::size_t pick(std::span<const Best<Score>> terms, const Best<Score>& total, Goal& goal) {
    tied_.clear();
    for (const auto& term : terms) tied_.push_back(rank(term, total) ? 0 : term.ties);
    if (random_) return random_->pick(tied_, total.ties);
    std::size_t i = 0;
    while (i + 1 < tied_.size() && goal >= capped(tied_[i])) goal -= capped(tied_[i++]);
    return i;
  }

  // Returns the goal in `y`, and leaves that in `x`.
  template <class Score>
  Goal split(const Best<Score>&, const Best<Score>& y, Goal& goal) const {
    const std::uint64_t ties = std::max<std::uint64_t>(capped(y.ties), 1);
    return std::exchange(goal, goal / ties) % ties;
  }

 private:
  std::span<const std::uint64_t> ranks_;
  std::optional<RandomChoice> random_;
  std::vector<Integer> tied_;
};

// For numbers that hold a count for each size, in so many limbs each. It finds models of given
// sizes: those of given numbers if there are `ranks`, and else random ones.
class SizedChoice {
 public:
  struct Goal {
    std::size_t size;
    std::uint64_t rank;
  };

  SizedChoice(std::size_t limbs, std::span<const int> sizes, std::span<const std::uint64_t> ranks,
              std::uint64_t seed)
      : limbs_(limbs), sizes_(sizes), ranks_(ranks), random_(seed) {}

  Goal goal(std::size_t model) const {
    return {std::size_t(sizes_[model]), ranks_.empty() ? 0 : ranks_[model]};
  }

  std::size_t pick(std::span<const Integer> terms, const Integer&, Goal& goal) {
    counts_.clear();
    for (const Integer& term : terms) counts_.push_back(at(term, goal.size));
    return among_counts(goal);
  }

  Goal split(const Integer& x, const Integer& y, Goal& goal) {
    const std::size_t least = goal.size - std::min(goal.size, degree(x));
    counts_.clear();
    for (std::size_t size = least; size <= std::min(goal.size, degree(y)); size++) {
      const Integer own = at(y, size);
      counts_.push_back(own.is_zero() ? own : own * at(x, goal.size - size));
    }
    const std::size_t size = least + among_counts(goal);
    const std::uint64_t count = std::max<std::uint64_t>(capped(at(y, size)), 1);
    goal.size -= size;
    return {size, std::exchange(goal.rank, goal.rank / count) % count};
  }

 private:
  std::size_t degree(const Integer& counts) const { return counts.bits() / (64 * limbs_); }

  Integer at(const Integer& counts, std::size_t size) const {
    Limb spare;
    const Limbs all = counts.magnitude(spare);
    const std::size_t start = std::min(size * limbs_, all.size());
    return Integer(all.subspan(start, std::min(limbs_, all.size() - start)), false);
  }

  std::size_t among_counts(Goal& goal) {
    if (ranks_.empty()) {
      Integer total;
      for (const Integer& count : counts_) total = total + count;
      return random_.pick(counts_, total);
    }
    std::size_t i = 0;
    while (i + 1 < counts_.size() && goal.rank >= capped(counts_[i]))
      goal.rank -= capped(counts_[i++]);
    return i;
  }

  std::size_t limbs_;
  std::span<const int> sizes_;
  std::span<const std::uint64_t> ranks_;
  RandomChoice random_;
  std::vector<Integer> counts_;
};

// Models as rows of bytes, one for each variable's value, and the sum that they were drawn from.
template <class Number>
struct Drawn {
  std::vector<char> values;
  Number total;
};

}  // namespace sharp2sat
