#include <algorithm>
#include <queue>
#include <tuple>

#include "orders/distances.hpp"
#include "orders/orders.hpp"

namespace sharp2sat {

// By partition refinement. A class is a range of `order`, and keeps its members in their old order.
Order lexicographic(const Graph& graph, std::span<const int> ties, Watch& watch) {
  const int n = graph.size();
  const Graph sorted(n, [&](auto add) {
    for (const int v : ties) {
      for (const int u : graph[v]) add(u, v);
    }
  });
  // One linked list holds all classes. Each knows its first vertex, and the class split off it.
  struct Class {
    int first, split_by = -1, split = 0;
  };
  std::vector<Class> classes{{n ? ties[0] : 0}};
  std::vector<int> class_of(n + 1, 0), before(n + 1, n), after(n + 1, n);
  class_of[n] = -1;
  const auto unlink = [&](int v) {
    if (classes[class_of[v]].first == v) classes[class_of[v]].first = after[v];
    after[before[v]] = after[v], before[after[v]] = before[v];
  };
  const auto link = [&](int v, int next) {
    before[v] = before[next], after[v] = next, after[before[v]] = v, before[next] = v;
  };
  for (const int v : ties) link(v, n);
  Order order;
  for (int v; (v = after[n]) != n;) {
    watch.tick(order.size());
    unlink(v), class_of[v] = -1, order.push_back(v);
    for (const int u : sorted[v]) {
      const int old = class_of[u];
      if (old < 0) continue;
      if (classes[old].split_by != v) {
        classes[old].split_by = v, classes[old].split = int(classes.size());
        classes.push_back({u});
      }
      unlink(u), link(u, classes[old].first);
      class_of[u] = classes[old].split;
    }
  }
  watch.check(pass_work(graph, 6));
  return order;
}

Order linear_extension(const Graph& implied, std::uint64_t seed, Watch& watch) {
  const int n = implied.size() / 2;
  // A literal for each variable, such that the clauses of a spanning tree are implications among
  // those literals. In an order, whichever of its variables are negated, all clauses then are.
  std::vector<int> chosen(n, -1), queue;
  for (int root = 0; root < n; root++) {
    if (chosen[root] >= 0) continue;
    chosen[root] = 2 * root + int(seed % 2), queue.assign(1, root);
    for (std::size_t i = 0; i < queue.size(); i++) {
      for (const int flip : {0, 1}) {
        for (const int next : implied[chosen[queue[i]] ^ flip]) {
          const int u = variable_of(next);
          if (chosen[u] < 0) chosen[u] = next ^ flip, queue.push_back(u);
        }
      }
    }
  }
  const auto each_later = [&](int v, auto visit) {
    for (const int next : implied[chosen[v]]) {
      if (next == chosen[variable_of(next)]) visit(variable_of(next));
    }
  };
  std::vector<int> waiting(n);
  for (int v = 0; v < n; v++) each_later(v, [&](int u) { waiting[u]++; });
  // Among those with the same last predecessor, more predecessors come first, then older ones.
  std::vector<int> taken(n), oldest(n, n);
  std::priority_queue<std::tuple<int, int, int, std::uint64_t, int>> ready;
  const auto offer = [&](int v, int last) {
    ready.emplace(last, taken[v], -oldest[v], mix(mix(seed) + v), v);
  };
  for (int v = 0; v < n; v++) {
    if (!waiting[v]) offer(v, -1);
  }
  Order order;
  while (!ready.empty()) {
    watch.tick(order.size());
    const int v = std::get<4>(ready.top()), label = int(order.size());
    ready.pop(), order.push_back(v);
    each_later(v, [&](int u) {
      taken[u]++, oldest[u] = std::min(oldest[u], label);
      if (taken[u] == waiting[u]) offer(u, label);
    });
  }
  watch.check(pass_work(implied, 4));
  return {order.rbegin(), order.rend()};
}

// Power iteration with the lazy random walk, from the distances to a remote vertex.
Order spectral(const Graph& graph, std::uint64_t seed, int rounds, Watch& watch) {
  const int n = graph.size();
  Order order(n);
  if (!n) return order;
  const auto anywhere = distances(graph, {int(Random(seed).below(n))});
  const auto remote = std::ranges::max_element(anywhere) - anywhere.begin();
  const auto distance = distances(graph, {int(remote)});
  std::vector<float> heat(distance.begin(), distance.end()), next(n);
  for (int round = 0; round < rounds; round++) {
    watch.check(pass_work(graph, 1) / 2);
    double mean = 0, spread = 1e-30;
    for (int v = 0; v < n; v++) {
      float around = 0;
      for (const int u : graph[v]) around += heat[u];
      next[v] = heat[v] / 2 + around / float(std::max<std::size_t>(1, graph[v].size()));
      mean += next[v] / double(n);
    }
    for (int v = 0; v < n; v++) spread += std::abs(next[v] - mean) / n;
    for (int v = 0; v < n; v++) heat[v] = float((next[v] - mean) / spread);
  }
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int v) { return heat[v]; });
  return order;
}

}  // namespace sharp2sat
