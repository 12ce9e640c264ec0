// Many independent chains of Glauber dynamics, 64 to a word, which tally each variable's value.
#pragma once

#include <array>

#include "approximate/walker.hpp"
#include "runtime/random.hpp"

namespace sharp2sat {

class Ensemble {
 public:
  // The chains start from the field's probes and its heaviest model, to meet as many phases as they
  // can.
  Ensemble(const Field& field, int words, std::uint64_t seed, Watch& watch);

  // The tallies stay valid if the watch stops it. They hold up to 2^32 - 1 sweeps.
  void sweep(int sweeps, int threads, Watch& watch);
  void forget();

  // A chain's share is that of its sweeps after which the variable was true. This gives by
  // variable the mean of the shares, and then their variance. Each chain must have had a sweep.
  std::vector<double> moments();
  // For each chain in turn, each variable's value.
  std::vector<char> models() const;

 private:
  static constexpr int kLanes = 64;

  struct Word {
    Word(int variables, std::uint64_t seed);
    void sweep(const Field& field);
    void carry();

    Random random;
    std::vector<std::uint64_t> holds;  // By literal: a bit for each chain.
    // By variable: a tally for each chain. The recent ones are bytes, and carry before they fill.
    std::vector<std::array<std::uint64_t, 8>> recent;
    std::vector<std::array<std::uint32_t, kLanes>> tallies;
    std::uint32_t sweeps = 0;
  };

  const Field& field_;
  std::vector<Word> words_;
};

}  // namespace sharp2sat
