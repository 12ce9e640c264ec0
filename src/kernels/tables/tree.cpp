#include "tables/tree.hpp"

#include <algorithm>
#include <functional>

namespace sharp2sat {

std::vector<int> elimination_parents(const Graph& graph, std::span<const int> order) {
  std::vector<int> parent(graph.size(), -1), ancestor(graph.size(), -1);
  for (const int v : order) {
    ancestor[v] = v;
    for (int u : graph[v]) {
      if (ancestor[u] < 0) continue;
      while (ancestor[u] != u) u = ancestor[u] = ancestor[ancestor[u]];
      if (u != v) parent[u] = ancestor[u] = v;
    }
  }
  return parent;
}

Tree::Tree(const Graph& graph, std::span<const int> order) : node_of(graph.size()) {
  const int n = graph.size();
  const std::vector<int> parent = elimination_parents(graph, order);
  const Graph children_of(n + 1, [&](auto add) {
    for (const int v : order) add(parent[v] < 0 ? n : parent[v], v);
  });

  struct Draft {
    int variable, size;
    std::array<int, 2> children;
  };
  std::vector<Draft> drafts;
  std::vector<int> draft_of(n);
  std::vector<std::pair<int, int>> heap;
  const auto join_two_smallest = [&](int variable) {
    Draft draft{variable, 1, {-1, -1}};
    for (int& child : draft.children) {
      if (heap.empty()) break;
      std::pop_heap(heap.begin(), heap.end(), std::greater());
      draft.size += heap.back().first, child = heap.back().second;
      heap.pop_back();
    }
    drafts.push_back(draft);
    heap.emplace_back(draft.size, int(drafts.size()) - 1);
    std::push_heap(heap.begin(), heap.end(), std::greater());
  };
  // Joining the smallest first keeps both the tables and their numbers small.
  const auto gather = [&](int v, std::size_t keep) {
    heap.clear();
    for (const int u : children_of[v]) heap.emplace_back(drafts[draft_of[u]].size, draft_of[u]);
    std::make_heap(heap.begin(), heap.end(), std::greater());
    while (heap.size() > keep) join_two_smallest(-1);
  };
  for (const int v : order) {
    gather(v, 2);
    join_two_smallest(v);
    draft_of[v] = int(drafts.size()) - 1;
  }
  gather(n, 1);

  // The larger subtree is run first, so that few tables wait at a time.
  nodes.resize(drafts.size());
  std::vector<int> place(drafts.size(), size() - 1);
  for (int d = size(); d--;) {
    const auto& [variable, subtree, pair] = drafts[d];
    nodes[place[d]] = {variable, place[d] - subtree + 1};
    if (variable >= 0) node_of[variable] = place[d];
    if (pair[0] >= 0) place[pair[0]] = place[d] - 1;
    if (pair[1] >= 0) place[pair[1]] = place[d] - 1 - drafts[pair[0]].size;
  }
}

}  // namespace sharp2sat
