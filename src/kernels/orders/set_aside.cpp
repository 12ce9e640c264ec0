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

// A graph in which eliminating a vertex joins all its neighbours.
class Elimination {
 public:
  static constexpr int kWidest = 511;

  Elimination(const Graph& graph, Watch& watch)
      : degree(graph.size()), watch_(watch), adjacent_(graph.size()) {
    for (int v = 0; v < graph.size(); v++) {
      watch.tick(v);
      adjacent_[v].assign(graph[v].begin(), graph[v].end());
      degree[v] = int(graph[v].size());
      for (const int u : graph[v]) edges_.insert(u, v);
      enqueue(v);
    }
  }

  // A vertex of least degree, or -1 if that is above `width`.
  int lightest(int width) {
    for (; least_ <= width && least_ < int(by_degree_.size()); least_++) {
      for (auto& queue = by_degree_[least_]; !queue.empty(); queue.pop_front()) {
        if (degree[queue.front()] == least_) return queue.front();
      }
    }
    return -1;
  }

  void remove(int v, bool join_neighbours) {
    std::exchange(degree[v], -1) > 8 ? watch_.check() : watch_.tick(v);
    std::vector<int> around = std::move(adjacent_[v]);
    std::erase_if(around, [&](int u) { return degree[u] < 0; });
    for (std::size_t i = 0; join_neighbours && i < around.size(); i++) {
      for (std::size_t j = 0; j < i; j++) {
        const int a = around[i], b = around[j];
        if (!edges_.insert(a, b)) continue;
        adjacent_[a].push_back(b), adjacent_[b].push_back(a);
        degree[a]++, degree[b]++;
      }
    }
    for (const int u : around) degree[u]--, enqueue(u);
  }

  std::vector<int> degree;  // -1 once removed.

 private:
  // First in, first out among equals: chains then shrink evenly, and the tree stays shallow.
  void enqueue(int v) {
    if (degree[v] > kWidest) return;
    if (degree[v] >= int(by_degree_.size())) by_degree_.resize(degree[v] + 1);
    by_degree_[degree[v]].push_back(v);
    least_ = std::min(least_, degree[v]);
  }

  Watch& watch_;
  EdgeSet edges_;
  std::vector<std::vector<int>> adjacent_;
  std::deque<std::deque<int>> by_degree_;
  int least_ = 0;
};

}  // namespace

std::vector<int> set_aside(const Graph& graph, int width, Watch& watch) {
  Elimination elimination(graph, watch);
  const auto& degree = elimination.degree;
  std::vector<int> aside, heaviest;
  for (int left = graph.size(); left > 0; left--) {
    if (const int v = elimination.lightest(width); v >= 0) {
      elimination.remove(v, true);
      continue;
    }
    // The ranking is renewed after a hundredth of the vertices, which keeps the time near linear.
    while (!heaviest.empty() && degree[heaviest.back()] < 0) heaviest.pop_back();
    if (heaviest.empty()) {
      watch.check();
      for (int v = 0; v < graph.size(); v++) {
        if (degree[v] >= 0) heaviest.push_back(v);
      }
      std::ranges::stable_sort(heaviest, {}, [&](int v) { return degree[v]; });
      heaviest.erase(heaviest.begin(), heaviest.end() - (left / 100 + 1));
    }
    aside.push_back(heaviest.back());
    elimination.remove(heaviest.back(), false);
  }
  return aside;
}

}  // namespace sharp2sat
