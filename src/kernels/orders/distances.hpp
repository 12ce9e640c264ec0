// Breadth-first distances.
#pragma once

#include "formula/cnf.hpp"

namespace sharp2sat {

// The distance from the nearest source. Vertices out of reach get the number of vertices.
inline std::vector<int> distances(const Graph& graph, std::vector<int> sources) {
  std::vector<int> distance(graph.size(), graph.size());
  for (const int v : sources) distance[v] = 0;
  for (std::size_t i = 0; i < sources.size(); i++) {
    const int v = sources[i];
    for (const int u : graph[v]) {
      if (distance[u] == graph.size()) distance[u] = distance[v] + 1, sources.push_back(u);
    }
  }
  return distance;
}

}  // namespace sharp2sat
