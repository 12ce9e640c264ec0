// The matchings of a forest, from the leaves up. Variable e is true when edge e is matched.
#pragma once

#include "networks/balanced.hpp"
#include "networks/network.hpp"
#include "numbers/value.hpp"
#include "numbers/weights.hpp"

namespace sharp2sat {

inline Value count_matchings(const Forest& forest, const Weights<Value>& weights, Watch& watch) {
  struct Below {
    Value free = 1, matched = 0;  // By the state of the subtree's root.
  };
  std::vector<Below> below(forest.downwards.size()), parts;
  const auto join = [&](const Below& x, const Below& y) {
    if (x.free.heap_bytes()) watch.check();
    return Below{x.free * y.free, x.free * y.matched + x.matched * y.free};
  };
  for (std::size_t i = forest.downwards.size(); i--; watch.tick(16 * i + 15)) {
    const int v = forest.downwards[i];
    parts.clear();
    for (const auto [child, edge] : forest.branches[v]) {
      const auto [free, matched] = std::move(below[child]);
      parts.push_back({weights[2 * edge] * (free + matched), weights[2 * edge + 1] * free});
    }
    if (!parts.empty()) below[v] = balanced(parts, join);
  }
  parts.assign(1, {});
  for (const int root : forest.roots) parts.push_back({below[root].free + below[root].matched, 0});
  return balanced(parts, join).free;
}

}  // namespace sharp2sat
