#include "contraction/schedule.hpp"

#include <bit>

#include "runtime/random.hpp"

namespace sharp2sat {
namespace {

// A simple graph that gains edges. An edge dies with either end, so nothing is ever deleted.
class ShrinkingGraph {
 public:
  ShrinkingGraph(const Cnf& cnf, std::vector<std::array<int, 2>>& ends)
      : vertices(cnf.variables),
        ends_(ends),
        slots_(std::bit_ceil(3 * (cnf.clauses.size() + cnf.variables) / 2 + 2), -1) {}

  int edge_between(int u, int v) {
    const std::array<int, 2> pair = {std::min(u, v), std::max(u, v)};
    std::size_t slot = mix(std::uint64_t(pair[0]) << 32 | pair[1]);
    while (slots_[slot &= slots_.size() - 1] >= 0) {
      if (ends_[slots_[slot]] == pair) return slots_[slot];
      slot++;
    }
    for (const int end : pair) {
      next_.push_back(vertices[end].first);
      vertices[end].first = int(next_.size()) - 1;
      vertices[end].degree++;
    }
    ends_.push_back(pair);
    return slots_[slot] = int(ends_.size()) - 1;
  }

  // Returns the living edges of `v`, of which there must be at most two.
  std::array<int, 2> remove(int v) {
    std::array<int, 2> edges = {-1, -1};
    for (int half = vertices[v].first, found = 0; found < vertices[v].degree; half = next_[half]) {
      Vertex& other = vertices[ends_[half / 2][1 - half % 2]];
      if (!other.removed) edges[found++] = half / 2, other.degree--;
    }
    vertices[v].removed = true;
    return edges;
  }

  struct Vertex {
    int first = -1, degree = 0;
    bool removed = false, queued = false;
  };
  std::vector<Vertex> vertices;

 private:
  std::vector<std::array<int, 2>>& ends_;
  std::vector<int> slots_, next_;
};

}  // namespace

Schedule::Schedule(const Cnf& formula, std::span<const int> kept, Watch& watch) : cnf(formula) {
  ShrinkingGraph graph(cnf, ends);
  for (const auto [first, second] : cnf.clauses) {
    watch.tick(edge_of_clause.size());
    edge_of_clause.push_back(graph.edge_between(variable_of(first), variable_of(second)));
  }
  std::vector<int> queue;
  const auto offer = [&](int v) {
    auto& vertex = graph.vertices[v];
    if (vertex.degree <= 2 && !vertex.queued) vertex.queued = true, queue.push_back(v);
  };
  for (const int v : kept) graph.vertices[v].queued = true;
  for (int v = 0; v < cnf.variables; v++) offer(v);
  removals.reserve(cnf.variables);
  for (std::size_t i = 0; i < queue.size(); i++) {
    watch.tick(i);
    const int v = queue[i];
    const auto edges = graph.remove(v);
    const int bridge =
        edges[1] < 0 ? -1 : graph.edge_between(other_end(edges[0], v), other_end(edges[1], v));
    removals.push_back({v, edges, bridge});
    for (const int edge : edges) {
      if (edge >= 0) offer(other_end(edge, v));
    }
  }
  for (int v = 0; v < cnf.variables; v++) {
    if (!graph.vertices[v].removed) remaining.push_back(v);
  }
}

}  // namespace sharp2sat
