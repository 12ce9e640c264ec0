// The subtrees of an order's elimination tree, and their boundaries.
#pragma once

#include "runtime/watch.hpp"
#include "tables/tree.hpp"

namespace sharp2sat {

class Subtrees {
 public:
  Subtrees(const Graph& graph, std::span<const int> order)
      : parent(elimination_parents(graph, order)),
        size(graph.size(), 1),
        first(graph.size()),
        graph_(graph),
        order_(order) {
    for (const int v : order) {
      if (parent[v] >= 0) size[parent[v]] += size[v];
    }
    std::vector<int> next_free(graph.size());
    for (int i = graph.size(), roots = 0; i--;) {
      const int v = order[i];
      int& free = parent[v] < 0 ? roots : next_free[parent[v]];
      first[v] = free, next_free[v] = free + 1, free += size[v];
    }
  }

  bool holds(int root, int v) const {
    return unsigned(first[v] - first[root]) < unsigned(size[root]);
  }

  // Calls visit(root, boundary) from the leaves up, until `stopped` is set.
  template <class Visit>
  void each(Watch& watch, Visit visit) {
    std::vector<std::vector<int>> inherited(graph_.size());
    std::vector<int> in_boundary_of(graph_.size(), -1), boundary;
    std::uint64_t work = 0;
    for (const int v : order_) {
      if (stopped) break;
      work += kNodeWork + kMemberWork * (inherited[v].size() + graph_[v].size());
      if (work > kWorkPerCheck) watch.check(std::exchange(work, 0));
      boundary.clear();
      const std::vector<int> from_children = std::move(inherited[v]);
      for (const auto candidates : {std::span<const int>(from_children), graph_[v]}) {
        for (const int u : candidates) {
          if (!holds(v, u) && in_boundary_of[u] != v) in_boundary_of[u] = v, boundary.push_back(u);
        }
      }
      visit(v, std::span<const int>(boundary));
      if (parent[v] < 0) continue;
      inherited[parent[v]].insert(inherited[parent[v]].end(), boundary.begin(), boundary.end());
    }
    watch.check(work);
  }

  std::vector<int> parent, size;
  std::vector<int> first;  // A subtree is a range of places, which starts with its root.
  bool stopped = false;

 private:
  static constexpr std::uint64_t kNodeWork = 250, kMemberWork = 10, kWorkPerCheck = 5000;

  const Graph& graph_;
  std::span<const int> order_;
};

}  // namespace sharp2sat
