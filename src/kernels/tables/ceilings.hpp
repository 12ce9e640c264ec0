// Exact samples from tables of one word an entry, each of which is rounded up.
//
// An entry is at least the sum of its terms, as worked out exactly from the children's entries. A
// descent picks a point below the entry, and so each term with probability term / entry; if the
// point lies beyond all terms, the sample is rejected. The quotients cancel along the way, so every
// model comes out in exact proportion to its weight.
#pragma once

#include "numbers/choices.hpp"
#include "tables/plain.hpp"

namespace sharp2sat {

// A word holds an exponent in its upper half and a mantissa in its lower. Zero is exact.
class Ceilings {
 public:
  using Number = Limb;

  // The mantissa is at most 2^precision, which is from 2 to 31.
  explicit Ceilings(int precision) : precision_(precision) {}

  Limb one() const { return 1; }

  Limb add(Limb x, Limb y) const {
    const Limb high = std::max(x, y), low = std::min(x, y);
    const Limb gap = std::min<Limb>((high >> 32) - (low >> 32), 32);
    return packed(std::uint32_t(high) + shifted_up(std::uint32_t(low), gap), high >> 32);
  }

  Limb multiply(Limb x, Limb y) const {
    const Limb product = Limb(std::uint32_t(x)) * std::uint32_t(y);
    return product ? packed(product, (x >> 32) + (y >> 32)) : 0;
  }

  Limb above(const Integer& value) const {
    Limb spare, result = 0;
    const Limbs limbs = value.magnitude(spare);
    for (std::size_t i = 0; i < 2 * limbs.size(); i++) {
      if (const auto half = std::uint32_t(limbs[i / 2] >> 32 * (i % 2))) {
        // Shifted past the precision first, so that the part loses no more than a last bit.
        const Limb room = std::min<Limb>(32 * i, 31);
        result = add(result, packed(Limb(half) << room, 32 * i - room));
      }
    }
    return result;
  }

  static Integer exactly(Limb x) {
    const Limb exponent = x >> 32;
    const DoubleLimb top = DoubleLimb(std::uint32_t(x)) << exponent % 64;
    std::vector<Limb> limbs(exponent / 64 + 2);
    limbs.end()[-2] = Limb(top), limbs.back() = Limb(top >> 64);
    return Integer(limbs, false);
  }

 private:
  static Limb shifted_up(Limb x, Limb shift) { return (x + (Limb(1) << shift) - 1) >> shift; }

  Limb packed(Limb mantissa, Limb exponent) const {
    const Limb excess = std::max(int(std::bit_width(mantissa)), precision_) - precision_;
    return (exponent + excess) << 32 | shifted_up(mantissa, excess);
  }

  int precision_;
};

// To a descent, its entries are exact integers.
class CeilingTables final : public PlainTables<Ceilings> {
 public:
  using Number = Integer;

  CeilingTables(const Weights<Integer>& weights, int variables, int precision, Pool& pool)
      : PlainTables(Ceilings(precision), above(weights, variables, precision), pool),
        weights_(weights) {}

  Integer one() const { return 1; }
  Integer weight(const Term& term) const { return term.weight(weights_); }
  Integer value(const Table& table, std::uint32_t rank) const {
    return Ceilings::exactly(PlainTables::value(table, rank));
  }

 private:
  static std::vector<Limb> above(const Weights<Integer>& weights, int variables, int precision) {
    std::vector<Limb> words;
    std::size_t bits = 0;
    for (int literal = 0; literal < 2 * variables; literal++) {
      bits += weights[literal].bits() + 2;
      words.push_back(Ceilings(precision).above(weights[literal]));
    }
    if (bits >> 31) throw Exhausted("the weights are too long for the tables");
    return words;
  }

  const Weights<Integer>& weights_;
};

class RejectingChoice {
 public:
  struct Goal {
    std::size_t model;
    Integer entry;  // Zero at the root, which has none.
  };

  RejectingChoice(std::uint64_t seed, std::vector<bool>& rejected)
      : random_(seed), rejected_(rejected) {}

  Goal goal(std::size_t model) const { return {model, 0}; }

  Goal split(const Integer& x, const Integer& y, Goal& goal) const {
    goal.entry = x;
    return {goal.model, y};
  }

  std::size_t pick(std::span<const Integer> terms, const Integer& total, Goal& goal) {
    const std::size_t t = random_.pick(terms, goal.entry.is_zero() ? total : goal.entry);
    if (t < terms.size()) return t;
    rejected_[goal.model] = true;
    return random_.pick(terms, total);
  }

 private:
  RandomChoice random_;
  std::vector<bool>& rejected_;
};

}  // namespace sharp2sat
