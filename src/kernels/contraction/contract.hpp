// The contraction engine: the leaf, series and parallel rules, applied as a schedule says.
#pragma once

#include "contraction/factor.hpp"
#include "contraction/schedule.hpp"
#include "numbers/value.hpp"
#include "numbers/weights.hpp"

namespace sharp2sat {

enum class Rule { kClauses, kIsolated, kLeaf, kSeries, kParallel };

using Observer = std::function<void(Rule, int, Factor&)>;

// Returns the product of all that the schedule removes: the count, if no variable remains.
// observe(rule, removed variable or -1, factor) sees the result of every rule.
inline Value contract(
    const Schedule& schedule, const Weights<Value>& weights, Watch& watch,
    const Observer& observe = [](Rule, int, Factor&) {}) {
  using F = Factor;
  constexpr Scope kNone = {-1, -1};
  std::vector<F> at_edge(schedule.ends.size()), at_variable(schedule.cnf.variables);
  for (std::size_t i = 0; i < schedule.cnf.clauses.size(); i++) {
    const int edge = schedule.edge_of_clause[i];
    if (at_edge[edge].empty()) at_edge[edge] = F(schedule.ends[edge], {1, 1, 1, 1});
    const auto [low, high] =
        std::minmax(schedule.cnf.clauses[i].first, schedule.cnf.clauses[i].second);
    at_edge[edge].values()[2 * (negation(low) & 1) + (negation(high) & 1)] = 0;
  }
  for (F& factor : at_edge) {
    if (!factor.empty()) observe(Rule::kClauses, -1, factor);
  }
  const auto take = [&](int v) {
    if (!at_variable[v].empty()) return std::move(at_variable[v]);
    return F({v, -1}, {weights[2 * v], 0, weights[2 * v + 1], 0});
  };
  F total(kNone, {1, 0, 0, 0});
  std::size_t done = 0;
  for (const auto& [v, edges, bridge] : schedule.removals) {
    if (++done % 16 == 0) watch.check(16);
    if (edges[0] < 0) {
      total = F::combine(std::move(total), take(v), kNone);
      observe(Rule::kIsolated, v, total);
      continue;
    }
    const int u = schedule.other_end(edges[0], v);
    F path = F::combine(std::move(at_edge[edges[0]]), take(v), {u, edges[1] < 0 ? -1 : v});
    if (edges[1] < 0) {
      at_variable[u] = F::combine(take(u), std::move(path), {u, -1});
      observe(Rule::kLeaf, v, at_variable[u]);
      continue;
    }
    const Scope ends = schedule.ends[bridge];
    path = F::combine(std::move(path), std::move(at_edge[edges[1]]), ends);
    observe(Rule::kSeries, v, path);
    if (!at_edge[bridge].empty()) {
      path = F::combine(std::move(path), std::move(at_edge[bridge]), ends);
      observe(Rule::kParallel, -1, path);
    }
    at_edge[bridge] = std::move(path);
  }
  return total.values()[0];
}

}  // namespace sharp2sat
