#include <limits>

#include "orders/orders.hpp"
#include "tables/tree.hpp"

namespace sharp2sat {

double rough_states(const Graph& graph, std::span<const int> order, Watch& watch) {
  const std::vector<int> parent = elimination_parents(graph, order);
  const std::vector<int> bits_by_degree = boundary_bits_table(graph);
  std::vector<std::vector<int>> inherited(graph.size());
  std::vector<int> in_boundary_of(graph.size(), -1), boundary;
  std::vector<char> eliminated(graph.size());
  double total = 0;
  for (const int v : order) {
    if (boundary.size() > 16 || v % 256 == 0) watch.check();
    eliminated[v] = true;
    boundary.clear();
    const std::vector<int> from_children = std::move(inherited[v]);
    for (const auto candidates : {std::span<const int>(from_children), graph[v]}) {
      for (const int u : candidates) {
        if (!eliminated[u] && in_boundary_of[u] != v) in_boundary_of[u] = v, boundary.push_back(u);
      }
    }
    std::int64_t bits = 0;
    for (const int u : boundary) {
      int degree = 0;
      // A hub would be scanned once for each of its many neighbours.
      for (const int w : graph[u].first(std::min(graph[u].size(), 64 + 8 * boundary.size()))) {
        degree += in_boundary_of[w] == v;
      }
      bits += bits_by_degree[degree];
    }
    if (bits > kHopelessBits * kBitUnit) return std::numeric_limits<double>::infinity();
    total += std::exp2(double(bits) / kBitUnit);
    if (parent[v] >= 0) {
      inherited[parent[v]].insert(inherited[parent[v]].end(), boundary.begin(), boundary.end());
    }
  }
  return total;
}

}  // namespace sharp2sat
