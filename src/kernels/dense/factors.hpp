// A number for each literal, and for each pair of literals on an edge: weights, or their totals.
#pragma once

#include "dense/layout.hpp"

namespace sharp2sat {

template <class Weight>
struct Factors {
  // What stands for a literal of a variable that simplification has fixed.
  static constexpr int kTrue = -1, kFalse = -2;
  // By twice the value of the upper variable, plus that of the lower.
  using Cells = std::array<Weight, 4>;

  Factors(const DenseLayout& layout, const Weight& each)
      : layout(layout),
        by_literal(2 * layout.tree.node_of.size(), each),
        by_edge(layout.neighbours.items(), Cells{each, each, each, each}) {}

  // Calls visit(number) for numbers of which each model with both literals has exactly one. Their
  // variables are equal, constant or adjacent, and there is a variable.
  template <class Visit>
  void each_holding(int a, int b, Visit visit) {
    if (a == kFalse || b == kFalse || a == negation(b)) return;
    if (a == kTrue && b == kTrue) return visit(by_literal[0]), visit(by_literal[1]);
    if (a == kTrue || b == kTrue || a == b) return visit(by_literal[std::max(a, b)]);
    if (node_of(a) > node_of(b)) std::swap(a, b);
    visit(by_edge[layout.edge(node_of(a), node_of(b))][2 * (b & 1) + (a & 1)]);
  }

  int node_of(int literal) const { return layout.tree.node_of[variable_of(literal)]; }

  const DenseLayout& layout;
  std::vector<Weight> by_literal;
  std::vector<Cells> by_edge;
};

// The literals of one cell of a table on two `ends`, each given as the literal for being true.
inline std::pair<int, int> cell_literals(std::span<const int> ends, std::size_t cell) {
  const int first = ends[cell / 4 * 2], second = ends[cell / 4 * 2 + 1];
  return {cell & 2 ? first : negation(first), cell & 1 ? second : negation(second)};
}

// `cells` has four for each two `ends`. A clause rules out one cell.
template <class Weight>
Factors<Weight> factors_of(const DenseLayout& layout, const Cnf& cnf, std::span<const int> ends,
                           std::span<const Weight> by_literal, std::span<const Weight> cells) {
  Factors<Weight> factors(layout, Weight(1));
  std::ranges::copy(by_literal, factors.by_literal.begin());
  for (std::size_t cell = 0; cell < cells.size(); cell++) {
    const auto [a, b] = cell_literals(ends, cell);
    factors.each_holding(a, b, [&](Weight& weight) { weight = weight * cells[cell]; });
  }
  for (const auto [a, b] : cnf.clauses)
    factors.each_holding(negation(a), negation(b), [](Weight& weight) { weight = Weight(0); });
  return factors;
}

}  // namespace sharp2sat
