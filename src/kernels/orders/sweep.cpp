#include <algorithm>
#include <deque>
#include <tuple>

#include "orders/distances.hpp"
#include "orders/orders.hpp"

namespace sharp2sat {
namespace {

// Assigns the vertices of a region one at a time, always so that the boundary grows least.
class Sweep {
 public:
  // `separator` is assigned already, oldest first. A vertex waits for all those of a lower `layer`.
  Sweep(const Graph& graph, std::vector<char> region, std::span<const int> separator,
        const std::vector<int>& layer)
      : graph_(graph),
        layer_(layer),
        bits_by_degree_(boundary_bits_table(graph.size())),
        open_(std::move(region)),
        in_boundary_(graph.size()),
        open_neighbours_(graph.size()),
        boundary_neighbours_(graph.size()),
        age_(graph.size(), -1) {
    for (int v = 0; v < graph.size(); v++) {
      for (const int u : graph[v]) open_neighbours_[v] += open_[u];
    }
    for (const int v : separator) join_boundary(v);
  }

  void run(Watch& watch) {
    for (int unreached = 0;;) {
      if (candidates_.empty()) {
        while (unreached < graph_.size() && !open_[unreached]) unreached++;
        if (unreached == graph_.size()) return;
        candidates_.push_back(unreached);
      }
      watch.check(kWorkPerNeighbour * std::exchange(neighbours_met_, 0));
      std::tuple<int, std::int64_t, int, std::size_t> best(INT32_MAX, 0, 0, 0);
      // Candidates are kept oldest first, so a hub's many neighbours need not all be tried.
      for (std::size_t i = 0; i < std::min(candidates_.size(), kMostTried); i++) {
        const int v = candidates_[i];
        if (layer_[v] <= std::get<0>(best))
          best = std::min(best, {layer_[v], growth(v), age_[v], i});
      }
      const int v = candidates_[std::get<3>(best)];
      candidates_.erase(candidates_.begin() + std::get<3>(best));
      assign(v);
    }
  }

  std::vector<int> assigned, released;

 private:
  static constexpr std::size_t kMostTried = 256, kWorkPerNeighbour = 3;

  void toggle(int v) {
    const int change = (in_boundary_[v] ^= 1) ? 1 : -1;
    bits_ += change * bits_by_degree_[boundary_neighbours_[v]];
    neighbours_met_ += 2 + graph_[v].size();
    for (const int u : graph_[v]) {
      int& degree = boundary_neighbours_[u];
      if (in_boundary_[u]) bits_ += bits_by_degree_[degree + change] - bits_by_degree_[degree];
      degree += change;
    }
  }

  std::int64_t growth(int v) {
    const std::int64_t before = bits_;
    changed_.assign(open_neighbours_[v] > 0, v);
    for (const int u : graph_[v]) {
      if (in_boundary_[u] && open_neighbours_[u] == 1) changed_.push_back(u);
    }
    for (const int u : changed_) toggle(u);
    const std::int64_t after = bits_;
    for (const int u : changed_) toggle(u);
    return after - before;
  }

  void join_boundary(int v) {
    if (!open_neighbours_[v]) return released.push_back(v);
    toggle(v);
    for (const int u : graph_[v]) {
      if (open_[u] && age_[u] < 0) age_[u] = clock_, candidates_.push_back(u);
    }
    clock_++;
  }

  void assign(int v) {
    assigned.push_back(v);
    open_[v] = false;
    for (const int u : graph_[v]) {
      if (--open_neighbours_[u] == 0 && in_boundary_[u]) toggle(u), released.push_back(u);
    }
    join_boundary(v);
  }

  const Graph& graph_;
  const std::vector<int>& layer_;
  std::vector<int> bits_by_degree_;
  std::vector<char> open_, in_boundary_;
  std::vector<int> open_neighbours_, boundary_neighbours_, age_, changed_;
  std::deque<int> candidates_;
  std::int64_t bits_ = 0;
  int clock_ = 0;
  std::uint64_t neighbours_met_ = 0;
};

}  // namespace

Order sweep_order(const Graph& graph, std::uint64_t seed, bool layered, std::int64_t effort,
                  Watch& watch) {
  const int n = graph.size();
  if (!n) return {};
  const std::vector<char> side = bisect(graph, seed, effort, watch);
  std::vector<char> inner = side, outer(n);
  std::vector<int> separator;
  for (int v = 0; v < n; v++) {
    outer[v] = !side[v];
    if (side[v] && std::ranges::any_of(graph[v], [&](int u) { return !side[u]; })) {
      inner[v] = false, separator.push_back(v);
    }
  }
  const auto layer = layered ? distances(graph, separator) : std::vector<int>(n);
  Sweep first(graph, outer, separator, layer);
  first.run(watch);
  // The first sweep has passed along the separator, which puts its vertices in their natural order.
  Order order = first.released;
  std::erase_if(order, [&](int v) { return outer[v]; });
  Sweep second(graph, inner, order, layer);
  second.run(watch);
  order.insert(order.end(), first.assigned.begin(), first.assigned.end());
  order.insert(order.end(), second.assigned.begin(), second.assigned.end());
  std::reverse(order.begin(), order.end());
  return order;
}

}  // namespace sharp2sat
