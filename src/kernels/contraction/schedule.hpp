// The order in which variables of degree two or less leave a formula. It holds no numbers.
#pragma once

#include <array>

#include "formula/cnf.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

struct Schedule {
  struct Removal {
    int variable;
    std::array<int, 2> edges;  // The variable's edges, with -1 for each that it lacks.
    int bridge;                // With two edges: the edge that then joins the two neighbours.
  };

  // The `kept` variables are never removed.
  Schedule(const Cnf& cnf, std::span<const int> kept, Watch& watch);

  int other_end(int edge, int variable) const { return ends[edge][0] ^ ends[edge][1] ^ variable; }

  Cnf cnf;
  std::vector<std::array<int, 2>> ends;  // Edges of the formula first, then new bridges.
  std::vector<int> edge_of_clause;
  std::vector<Removal> removals;
  std::vector<int> remaining;  // With nothing kept, empty exactly if the treewidth is at most two.
};

}  // namespace sharp2sat
