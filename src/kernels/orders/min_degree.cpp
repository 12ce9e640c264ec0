#include <algorithm>
#include <deque>
#include <utility>

#include "orders/orders.hpp"
#include "runtime/random.hpp"

namespace sharp2sat {
namespace {

class EdgeSet {
 public:
  // Returns whether the edge is new.
  bool insert(int u, int v) { return insert(std::uint64_t(std::min(u, v)) << 32 | std::max(u, v)); }

 private:
  bool insert(std::uint64_t key) {
    std::size_t i = mix(key);
    for (; slots_[i &= slots_.size() - 1]; i++) {
      if (slots_[i] == key) return false;
    }
    slots_[i] = key;
    if (2 * ++size_ > slots_.size()) {
      size_ = 0;
      for (const auto old : std::exchange(slots_, std::vector<std::uint64_t>(2 * slots_.size()))) {
        if (old) insert(old);
      }
    }
    return true;
  }

  std::vector<std::uint64_t> slots_ = std::vector<std::uint64_t>(1024);
  std::size_t size_ = 0;
};

}  // namespace

Order min_degree_order(const Graph& graph, std::int64_t effort, Watch& watch) {
  const int n = graph.size();
  EdgeSet edges;
  std::vector<std::vector<int>> adjacent(n);
  std::vector<int> degree(n);
  // First in, first out among equals: chains then shrink evenly, and the tree stays shallow.
  std::deque<std::deque<int>> by_degree;
  constexpr int kBuckets = 512;
  int least = 0;
  const auto enqueue = [&](int v) {
    if (degree[v] >= kBuckets) return;
    if (degree[v] >= int(by_degree.size())) by_degree.resize(degree[v] + 1);
    by_degree[degree[v]].push_back(v);
    least = std::min(least, degree[v]);
  };
  for (int v = 0; v < n; v++) {
    watch.tick(v);
    adjacent[v].assign(graph[v].begin(), graph[v].end());
    degree[v] = int(graph[v].size());
    for (const int u : graph[v]) edges.insert(u, v);
    enqueue(v);
  }
  Order order;
  while (effort > 0 && least < int(by_degree.size())) {
    if (by_degree[least].empty()) {
      least++;
      continue;
    }
    const int v = by_degree[least].front();
    by_degree[least].pop_front();
    if (degree[v] != least) continue;
    least > 8 ? watch.check() : watch.tick(order.size());
    order.push_back(v);
    degree[v] = -1;
    std::vector<int> around = std::move(adjacent[v]);
    std::erase_if(around, [&](int u) { return degree[u] < 0; });
    for (std::size_t i = 0; i < around.size(); i++) {
      effort -= i;
      for (std::size_t j = 0; j < i; j++) {
        const int a = around[i], b = around[j];
        if (!edges.insert(a, b)) continue;
        adjacent[a].push_back(b), adjacent[b].push_back(a);
        degree[a]++, degree[b]++;
      }
    }
    for (const int u : around) degree[u]--, enqueue(u);
  }
  const std::size_t done = order.size();
  for (int v = 0; v < n; v++) {
    if (degree[v] >= 0) order.push_back(v);
  }
  std::stable_sort(order.begin() + done, order.end(),
                   [&](int u, int v) { return degree[u] < degree[v]; });
  return order;
}

}  // namespace sharp2sat
