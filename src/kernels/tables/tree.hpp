// The elimination tree of an order, with at most two children a node.
#pragma once

#include <array>

#include "formula/cnf.hpp"

namespace sharp2sat {

// For each vertex, its parent in the elimination tree of `order`, or -1.
std::vector<int> elimination_parents(const Graph& graph, std::span<const int> order);

// Nodes are in post-order, so a subtree is a range of nodes and ends with its root. A variable with
// more than two children gets extra nodes that only join two subtrees.
struct Tree {
  struct Node {
    int variable;  // -1 for an extra node.
    int first;     // The first node of the subtree.
  };

  // `order` lists the variables, the first to be summed out first.
  Tree(const Graph& graph, std::span<const int> order);

  int size() const { return int(nodes.size()); }

  // A child is -1 where it is absent. An only child comes first.
  std::array<int, 2> children(int node) const {
    if (nodes[node].first == node) return {-1, -1};
    const int start = nodes[node - 1].first;
    return {node - 1, start == nodes[node].first ? -1 : start - 1};
  }

  bool covers(int node, int other) const { return nodes[node].first <= other && other <= node; }

  std::vector<Node> nodes;
  std::vector<int> node_of;  // By variable.
};

}  // namespace sharp2sat
