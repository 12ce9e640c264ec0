#include "dense/layout.hpp"

#include "runtime/memory.hpp"

namespace sharp2sat {

DenseLayout::DenseLayout(const Graph& graph, std::span<const int> order, Watch& watch)
    : tree(graph, order) {
  std::vector<int> bag, merged;
  for (int node = 0; node < tree.size(); node++) {
    watch.tick(node);
    bag.clear();
    if (has_variable(node)) {
      for (const int v : graph[tree.nodes[node].variable]) {
        if (tree.node_of[v] > node) bag.push_back(tree.node_of[v]);
      }
    }
    std::ranges::sort(bag);
    neighbours.push_back(bag);
    if (has_variable(node)) bag.insert(bag.begin(), node);
    for (const int child : tree.children(node)) {
      if (child < 0) continue;
      merged.clear();
      std::ranges::set_union(bag, boundary(child), std::back_inserter(merged));
      std::swap(bag, merged);
    }
    if (bag.size() > kWidestBag) throw Exhausted("a dense table is too wide");
    bags.push_back(bag);
  }
}

Mask DenseLayout::mask_in(int node, std::span<const int> members) const {
  const std::span<const int> bag = bags[node];
  Mask mask = 0;
  std::size_t bit = 0;
  for (const int member : members) {
    while (bag[bit] != member) bit++;
    mask |= Mask(1) << bit;
  }
  return mask;
}

std::size_t DenseLayout::edge(int node, int neighbour) const {
  return &*std::ranges::lower_bound(neighbours[node], neighbour) - neighbours[0].data();
}

}  // namespace sharp2sat
