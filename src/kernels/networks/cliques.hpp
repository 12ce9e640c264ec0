// The cliques of a sparse graph. Each has a first vertex, and the rest among its later neighbours.
#pragma once

#include "networks/balanced.hpp"
#include "networks/neighbourhood.hpp"
#include "numbers/value.hpp"
#include "numbers/weights.hpp"

namespace sharp2sat {

// No clique is larger.
int clique_bound(const Graph& later);

// The cliques of the allowed vertices, by size. An empty list allows all.
std::vector<Integer> cliques_by_size(const Graph& later, std::span<const int> allowed, int threads,
                                     Watch& watch);

// A clique of k vertices weighs what their true literals do, times the weight of one more
// variable's true literal to the power of `clique_bound` - k. That stands for a denominator.
struct WeightedCliques {
  using Number = Value;

  WeightedCliques(const Graph& later, const Weights<Number>& weights) : weights(weights) {
    for (int k = clique_bound(later); k--;)
      powers.push_back(powers.back() * weights[2 * later.size() + 1]);
  }

  Number one() const { return 1; }
  Number with(int v, const Number& x) const { return weights[2 * v + 1] * x; }
  Number without(int count, const Number& x) const { return powers[count] * x; }

  const Weights<Number>& weights;
  std::vector<Number> powers{1};
};

inline Value count_cliques(const Graph& later, const Weights<Value>& weights, Watch& watch) {
  const WeightedCliques algebra(later, weights);
  const auto allowed = [&](int v) { return !weights[2 * v + 1].is_zero(); };
  const auto narrow = [&](const int* vertices, const Word* apart, Word set) {
    return NarrowCliques<WeightedCliques>{algebra, watch, vertices, apart}.count(set);
  };
  Neighbourhood around(later);
  std::vector<Value> terms{algebra.powers.back()};
  for (int v = 0; v < later.size(); v++) {
    if (!allowed(v)) continue;
    around.gather(v, allowed);
    const int spare = int(algebra.powers.size() - 2 - around.vertices.size());
    terms.push_back(algebra.with(v, algebra.without(spare, around.count(algebra, narrow, watch))));
  }
  return balanced(terms, std::plus());
}

}  // namespace sharp2sat
