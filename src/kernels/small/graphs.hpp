// Small graphs in bulk: graph6 and its dialects, and the formula of each graph problem.
#pragma once

#include <string_view>

#include "small/formula.hpp"

namespace sharp2sat {

struct EdgeList {
  int vertices = 0;
  bool directed = false;
  std::vector<int> ends;  // Two for each edge, from 0. There may be loops and repeats.
};

// Of a line of graph6, sparse6 or digraph6. False if it is malformed, or has more vertices.
bool decode_graph6(std::string_view line, int most_vertices, EdgeList& graph);

// In the order of `PROBLEMS` in Python.
enum class Problem {
  kIndependentSets,
  kVertexCovers,
  kCliques,
  kMatchings,
  kDownSets,
  kAntichains
};

// Nothing if the formula would not be small, or if the graph deserves a warning or an error.
// Repeated edges are dropped from the graph, so that a matching's variables are its edges.
std::optional<SmallFormula> formula_of(EdgeList& graph, Problem problem);

}  // namespace sharp2sat
