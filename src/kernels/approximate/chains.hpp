// Glauber dynamics for 256 independent chains at once. Each chain is one bit of a vector.
#pragma once

#include <array>

#include "approximate/chain.hpp"

namespace sharp2sat {

// A formula's clauses as they look from a home. A variable's *place* is its turn in a sweep.
struct Moves {
  // Places whose variables have the same odds.
  struct Group {
    int begin, end;
    double odds;
  };

  Moves(const Field& field, Home home);

  Home home;
  std::vector<int> variables;  // By place.
  std::vector<Group> groups;
  // By place: those that must be at home while it is away, those that must be away while it is,
  // and those for which it must be away.
  Graph excluded, needed, needing;
};

// At a *level*, each variable that is away from home multiplies a model's weight by e^level.
class Chains {
 public:
  static constexpr int kCount = 256;
  using ByChain = std::array<double, kCount>;

  // All start at home.
  Chains(const Moves& moves, std::uint64_t seed);

  void start_from(int chain, const Model& model);
  Model model(int chain) const;

  // Gives the variables independent values, whatever the clauses.
  void scatter(double level);
  // By chain: whether it satisfies the clauses.
  std::array<bool, kCount> are_models() const;

  void sweep(double level);
  // The time reversal of `sweep`. It is tallied as the forward sweep that undoes it.
  void sweep_backwards(double level);

  // Each adds `factor` to a chain's sum for each variable of a kind. A variable was *free* if the
  // last sweep could give it either value, and *sent* if it was free and then away.
  void add_away(double factor, ByChain& sums) const;
  void add_sent(double factor, ByChain& sums) const;
  void add_free(const Moves::Group& group, double factor, ByChain& sums) const;

 private:
  static constexpr int kWords = kCount / 64;
  typedef std::uint64_t Vector __attribute__((vector_size(8 * kWords)));

  // Portable code would align a bare vector less than AVX2 expects.
  struct alignas(8 * kWords) Bits {
    Vector words;
  };

  // Doty-Humphrey's SFC64 generator, one for each word.
  struct alignas(8 * kWords) Dice {
    Vector next();
    // Each of these bits with the probability threshold / 2^64.
    Vector some_of(Vector undecided, std::uint64_t threshold);

    Vector a, b, c, counter;
  };

  template <bool kBackwards>
  void sweep_in(double level);
  static void add_bits(std::span<const Bits> items, double factor, ByChain& sums);

  const Moves& moves_;
  Dice dice_;
  std::vector<Bits> away_, free_, sent_;  // By place.
};

}  // namespace sharp2sat
