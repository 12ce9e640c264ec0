// A large sparse graph, as the counts of its cliques and of its matchings need it.
#pragma once

#include <optional>

#include "formula/cnf.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

// `ends` has two vertices an edge, and here they count from 1.

// The places of the edges that are neither loops nor repeats of an earlier one.
std::vector<int> first_edges(int vertices, std::span<const int> ends, bool directed);

// For each vertex from 0, its neighbours that come later in a degeneracy order.
Graph later_neighbours(int vertices, std::span<const int> ends, Watch& watch);

struct Forest {
  struct Branch {
    int child, edge;
  };

  std::vector<int> downwards, roots;  // Parents come before their children.
  Lists<Branch> branches;
  int edges;
};

// Absent if the graph has a cycle.
std::optional<Forest> forest_of(int vertices, std::span<const int> ends);

}  // namespace sharp2sat
