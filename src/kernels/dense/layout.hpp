// Dense tables have an entry for every assignment of a node's boundary. They take weights on pairs,
// which rule out no assignment, so a diagram of the states would save nothing.
#pragma once

#include "formula/mask.hpp"
#include "runtime/watch.hpp"
#include "tables/tree.hpp"

namespace sharp2sat {

struct DenseLayout {
  static constexpr std::size_t kWidestBag = 60;

  // Throws Exhausted if a bag would be wider than that.
  DenseLayout(const Graph& graph, std::span<const int> order, Watch& watch);

  bool has_variable(int node) const { return tree.nodes[node].variable >= 0; }

  // The variables of a node's table: its bag without its own.
  std::span<const int> boundary(int node) const {
    return bags[node].subspan(has_variable(node) ? 1 : 0);
  }
  double states(int node) const { return double(Mask(1) << boundary(node).size()); }

  // Of some rising members of a node's bag.
  Mask mask_in(int node, std::span<const int> members) const;

  // The number of the edge from a node to one of its `neighbours`.
  std::size_t edge(int node, int neighbour) const;

  Tree tree;
  // Both by node, and with variables named by their nodes, rising. A bag has the node's variable
  // and its boundary. An index has a bit for each, so the next to be summed out is always lowest.
  Lists<int> bags, neighbours;  // Only the neighbours above the node are listed.
};

}  // namespace sharp2sat
