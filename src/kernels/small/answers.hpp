// What the recursion over a small formula can find of a set of models.
//
// Each type starts as the answer for one model with no variable. `add` joins disjoint sets of
// models, and `multiply` those of disjoint variables.
#pragma once

#include "small/formula.hpp"

namespace sharp2sat {

struct SmallCount {
  void add(const SmallCount& other) { models += other.models; }
  void multiply(const SmallCount& other) { models *= other.models; }
  void with_true(Mask) {}
  void with_free(int) { models *= 2; }

  std::uint64_t models = 1;
};

// The models by their number of true variables. Only the entries up to `largest` are ever touched.
struct SmallSizes {
  SmallSizes() { counts[0] = 1; }
  SmallSizes(const SmallSizes& other) { *this = other; }

  SmallSizes& operator=(const SmallSizes& other) {
    largest = other.largest;
    for (int size = 0; size <= largest; size++) counts[size] = other.counts[size];
    return *this;
  }

  void add(const SmallSizes& other) {
    while (largest < other.largest) counts[++largest] = 0;
    for (int size = 0; size <= other.largest; size++) counts[size] += other.counts[size];
  }

  void multiply(const SmallSizes& other) {
    for (int size = largest + other.largest; size >= 0; size--) {
      std::uint64_t sum = 0;
      for (int own = std::max(0, size - other.largest); own <= std::min(size, largest); own++) {
        sum += counts[own] * other.counts[size - own];
      }
      counts[size] = sum;
    }
    largest += other.largest;
  }

  void with_true(Mask variables) {
    const int shift = std::popcount(variables);
    largest += shift;
    for (int size = largest; size >= 0; size--) {
      counts[size] = size >= shift ? counts[size - shift] : 0;
    }
  }

  void with_free(int) {
    counts[++largest] = 0;
    for (int size = largest; size > 0; size--) counts[size] += counts[size - 1];
  }

  int largest = 0;
  std::uint64_t counts[SmallFormula::kMostVariables + 1];
};

// A model with the most variables true, or the fewest, and how many tie with it.
template <bool kFewest>
struct SmallBest {
  void add(const SmallBest& other) {
    const int lead = std::popcount(other.model) - std::popcount(model);
    if (lead == 0) {
      ties += other.ties;
    } else if (kFewest ? lead < 0 : lead > 0) {
      *this = other;
    }
  }

  void multiply(const SmallBest& other) { model |= other.model, ties *= other.ties; }
  void with_true(Mask variables) { model |= variables; }

  void with_free(int v) {
    if (!kFewest) model |= bit(v);
  }

  Mask model = 0;
  std::uint64_t ties = 1;
};

}  // namespace sharp2sat
