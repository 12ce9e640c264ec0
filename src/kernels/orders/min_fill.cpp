#include <algorithm>
#include <queue>
#include <tuple>
#include <utility>

#include "orders/orders.hpp"

namespace sharp2sat {
namespace {

// A graph that knows, for each vertex, the pairs of its neighbours that are not adjacent.
class Filling {
 public:
  Filling(const Graph& graph, std::uint64_t seed, std::uint64_t effort, Watch& watch)
      : adjacent_(graph.size()),
        fill_(graph.size()),
        marks_(graph.size(), -1),
        touched_(graph.size()),
        common_(graph.size()),
        salt_(mix(seed)),
        effort_(effort),
        watch_(watch) {
    for (int v = 0; v < graph.size(); v++) adjacent_[v].assign(graph[v].begin(), graph[v].end());
    for (int v = 0; v < graph.size() && !spent(); v++) {
      watch.tick(64 * v + 63);
      const std::int64_t degree = std::ssize(graph[v]);
      fill_[v] += degree * (degree - 1) / 2, mark(v);
      // Each triangle is found from its edge opposite each corner.
      for (const int u : graph[v]) {
        if (rank(u) < rank(v)) each_common(u, [&](int w) { fill_[w]--; });
      }
    }
    for (int v = 0; v < graph.size(); v++) enqueue(v);
  }

  Order run() {
    Order order;
    while (!queue_.empty() && !spent()) {
      const auto [fill, degree, tie, v] = queue_.top();
      queue_.pop();
      if (fill == fill_[v] && degree == adjacent_[v].size()) eliminate(v), order.push_back(v);
    }
    const std::size_t done = order.size();
    for (int v = 0; v < int(fill_.size()); v++) {
      if (fill_[v] != kGone) order.push_back(v);
    }
    std::stable_sort(order.begin() + done, order.end(),
                     [&](int u, int v) { return adjacent_[u].size() < adjacent_[v].size(); });
    watch_.check(work_ + work_ / 2);  // Its lists are scattered over the memory.
    return order;
  }

 private:
  using Entry = std::tuple<std::int64_t, std::size_t, std::uint64_t, int>;
  static constexpr std::int64_t kGone = -1;
  static constexpr std::uint64_t kQueueWork = 100;

  bool spent() const { return work_ > effort_; }
  std::pair<std::size_t, int> rank(int v) const { return {adjacent_[v].size(), v}; }

  // Ties fall by degree and then by a hash, so chains shrink evenly and the tree stays shallow.
  void enqueue(int v) {
    queue_.emplace(fill_[v], adjacent_[v].size(), mix(salt_ + v), v), work_ += kQueueWork;
  }

  void mark(int v) {
    stamp_++, work_ += adjacent_[v].size();
    for (const int u : adjacent_[v]) marks_[u] = stamp_;
  }

  template <class Visit>
  void each_common(int u, Visit visit) {
    work_ += 2 * adjacent_[u].size();
    // Every neighbour is written and only a marked one kept, which takes no branch to mispredict.
    std::size_t found = 0;
    const std::int64_t stamp = stamp_;
    for (const int w : adjacent_[u]) {
      common_[found] = w;
      found += marks_[w] == stamp ? 1 : 0;
    }
    for (const int w : std::span(common_).first(found)) visit(w);
  }

  void touch(int v) {
    if (!std::exchange(touched_[v], true)) changed_.push_back(v);
  }

  // The neighbours of `a` are marked.
  void join(int a, int b) {
    std::int64_t common = 0;
    each_common(b, [&](int w) { common++, fill_[w]--, touch(w); });
    fill_[a] += std::ssize(adjacent_[a]) - common, fill_[b] += std::ssize(adjacent_[b]) - common;
    adjacent_[a].push_back(b), adjacent_[b].push_back(a), marks_[b] = stamp_;
  }

  void eliminate(int v) {
    const std::vector<int> around = adjacent_[v];
    around.size() > 8 ? watch_.check() : watch_.tick(v);
    for (std::size_t i = 0; i < around.size() && fill_[v] > 0; i++) {
      mark(around[i]);
      for (std::size_t j = 0; j < i; j++) {
        if (marks_[around[j]] != stamp_) join(around[i], around[j]);
      }
    }
    for (const int u : around) {
      fill_[u] -= std::ssize(adjacent_[u]) - std::ssize(around);
      work_ += adjacent_[u].size() / 2;
      std::erase(adjacent_[u], v), touch(u);
    }
    fill_[v] = kGone;
    for (const int u : changed_) {
      touched_[u] = false;
      if (u != v) enqueue(u);
    }
    changed_.clear();
  }

  std::vector<std::vector<int>> adjacent_;
  std::vector<std::int64_t> fill_, marks_;
  std::vector<char> touched_;
  std::vector<int> common_, changed_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  std::int64_t stamp_ = 0;
  std::uint64_t salt_, effort_, work_ = 0;
  Watch& watch_;
};

}  // namespace

Order min_fill_order(const Graph& graph, std::uint64_t seed, std::uint64_t effort, Watch& watch) {
  return Filling(graph, seed, effort, watch).run();
}

}  // namespace sharp2sat
