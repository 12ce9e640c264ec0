#include "formula/components.hpp"

#include <algorithm>
#include <climits>

namespace sharp2sat {

// Tarjan's algorithm.
std::vector<int> strong_components(const Graph& graph, Watch& watch) {
  struct Visit {
    int vertex, index;
    std::uint32_t next;
  };
  std::vector<int> component(graph.size(), -1), low(graph.size(), -1), open;
  std::vector<Visit> path;
  int components = 0, visited = 0;
  const auto enter = [&](int v) {
    watch.tick(visited);
    path.push_back({v, low[v] = visited++, 0});
    open.push_back(v);
  };
  for (int root = 0; root < graph.size(); root++) {
    if (low[root] < 0) enter(root);
    while (!path.empty()) {
      auto& [v, index, next] = path.back();
      if (next < graph[v].size()) {
        const int u = graph[v][next];
        if (low[u] < 0) {
          enter(u);
        } else {
          low[v] = std::min(low[v], low[u]), next++;
        }
        continue;
      }
      if (low[v] == index) {
        for (int u = -1; u != v; open.pop_back()) {
          u = open.back();
          component[u] = components, low[u] = INT_MAX;
        }
        components++;
      }
      path.pop_back();
    }
  }
  return component;
}

}  // namespace sharp2sat
