#include "networks/network.hpp"

#include <algorithm>
#include <utility>

namespace sharp2sat {
namespace {

// By vertex from 0, the places in `ends` of its edges' other ends.
Graph far_ends(int vertices, std::span<const int> ends) {
  return Graph(vertices, [&](auto add) {
    for (std::size_t i = 0; i < ends.size(); i++) add(ends[i] - 1, int(i ^ 1));
  });
}

}  // namespace

std::vector<int> first_edges(int vertices, std::span<const int> ends, bool directed) {
  const int edges = int(ends.size() / 2);
  const auto tail = [&](int e) { return 2 * e + (!directed && ends[2 * e] > ends[2 * e + 1]); };
  const Graph leaving(vertices + 1, [&](auto add) {
    for (int e = 0; e < edges; e++) add(ends[tail(e)], e);
  });
  std::vector<int> reached_from(vertices + 1), kept;
  std::vector<char> first(edges);
  for (int u = 1; u <= vertices; u++) {
    reached_from[u] = u;
    for (const int e : leaving[u])
      first[e] = std::exchange(reached_from[ends[tail(e) ^ 1]], u) != u;
  }
  for (int e = 0; e < edges; e++) {
    if (first[e]) kept.push_back(e);
  }
  return kept;
}

// All vertices of the least degree go, and then those that this brings down to it.
Graph later_neighbours(int vertices, std::span<const int> ends, Watch& watch) {
  const Graph far = far_ends(vertices, ends);
  std::vector<int> degree(vertices), place(vertices, -1), left(vertices), order;
  for (int v = 0; v < vertices; v++) degree[v] = int(far[v].size()), left[v] = v;
  const auto take = [&](int v) { place[v] = int(order.size()), order.push_back(v); };
  for (std::size_t core = 0, next = 0; !left.empty(); core++) {
    for (const int v : left) {
      if (degree[v] <= int(core)) take(v);
    }
    for (; next < order.size(); watch.tick(next++)) {
      for (const int end : far[order[next]]) {
        if (const int u = ends[end] - 1; place[u] < 0 && --degree[u] <= int(core)) take(u);
      }
    }
    std::erase_if(left, [&](int v) { return place[v] >= 0; });
  }
  return Graph(vertices, [&](auto add) {
    for (std::size_t i = 0; i < ends.size(); i += 2) {
      const int u = ends[i] - 1, v = ends[i + 1] - 1;
      place[u] < place[v] ? add(u, v) : add(v, u);
    }
  });
}

std::optional<Forest> forest_of(int vertices, std::span<const int> ends) {
  const Graph far = far_ends(vertices, ends);
  Forest forest{{}, {}, {}, int(ends.size() / 2)};
  std::vector<int> parent(vertices, -1), edge_above(vertices, -1);
  for (int root = 0; root < vertices; root++) {
    if (parent[root] >= 0) continue;
    std::size_t next = forest.downwards.size();
    parent[root] = root, forest.roots.push_back(root), forest.downwards.push_back(root);
    for (; next < forest.downwards.size(); next++) {
      const int v = forest.downwards[next];
      for (const int end : far[v]) {
        if (end / 2 == edge_above[v]) continue;
        const int child = ends[end] - 1;
        if (parent[child] >= 0) return std::nullopt;
        parent[child] = v, edge_above[child] = end / 2, forest.downwards.push_back(child);
      }
    }
  }
  forest.branches = Lists<Forest::Branch>(vertices, [&](auto add) {
    for (int v = 0; v < vertices; v++) {
      if (parent[v] != v) add(parent[v], Forest::Branch{v, edge_above[v]});
    }
  });
  return forest;
}

}  // namespace sharp2sat
