#include <algorithm>

#include "orders/orders.hpp"

namespace sharp2sat {
namespace {

// States often merge only once a whole clique, or all that is left of a neighbourhood, has been
// assigned. So those are the moves, and each is judged by the bits that it adds for each variable.
class Growth {
  using Block = std::vector<int>;

 public:
  Growth(const Graph& graph, const Graph& implied, const Growing& settings)
      : graph_(graph),
        settings_(settings),
        cuts_(implied),
        random_(settings.seed),
        open_(graph.size(), true),
        open_neighbours_(graph.size()),
        marks_(graph.size()) {
    for (int v = 0; v < graph.size(); v++) open_neighbours_[v] = int(graph[v].size());
  }

  Order run(Watch& watch) {
    while (int(assigned_.size()) < graph_.size()) {
      propose();
      const std::uint64_t dice = random_.word();  // The same for all, so that their errors cancel.
      std::tuple<double, double, std::size_t> best(INFINITY, 0, 0);
      for (std::size_t i = 0; i < blocks_.size(); i++) {
        watch.check();
        if (work() > settings_.effort) return {};
        const double bits = bits_after(blocks_[i], dice);
        best = std::min(best, {(bits - bits_) / double(blocks_[i].size()), bits, i});
      }
      bits_ = std::get<1>(best);
      if (bits_ > (settings_.samples ? kHopelessBits / 2 : 2 * kHopelessBits)) return {};
      for (const int v : blocks_[std::get<2>(best)]) assign(v);
      std::erase_if(boundary_, [&](int v) { return !open_neighbours_[v]; });
    }
    return {assigned_.rbegin(), assigned_.rend()};
  }

  std::uint64_t work() const { return Cuts::kWorkPerStep * cuts_.steps; }

 private:
  // Moves the `breadth` vertices of least key to the front, with ties in random order.
  template <class Key>
  std::span<const int> least(std::vector<int>& vertices, Key key) {
    const std::uint64_t salt = random_.word();
    const std::size_t count = std::min<std::size_t>(settings_.breadth, vertices.size());
    std::ranges::partial_sort(vertices, vertices.begin() + count, {},
                              [&](int v) { return std::pair(key(v), mix(salt + v)); });
    return {vertices.data(), count};
  }

  void propose() {
    blocks_.clear();
    std::vector<int> spare = boundary_;
    for (const int v : least(spare, [&](int v) { return open_neighbours_[v]; })) {
      blocks_.push_back(open_around(v));
    }
    spare.clear();
    for (int v = 0; v < graph_.size(); v++) {
      if (open_[v]) spare.push_back(v);
    }
    cuts_.steps += 4 * graph_.size();
    const auto openness = [&](int v) {
      return boundary_.empty() && settings_.seed
                 ? 0.0
                 : open_neighbours_[v] / (1.0 + double(graph_[v].size() - open_neighbours_[v]));
    };
    for (const int v : least(spare, openness)) {
      blocks_.push_back({v});
      // Two cliques that share only this vertex.
      Block around = open_around(v);
      for (int round = 0; round < 2 && !around.empty(); round++) {
        blocks_.push_back(clique(v, around));
        std::erase_if(around, [&](int u) { return std::ranges::count(blocks_.back(), u); });
      }
    }
    for (Block& block : blocks_) std::ranges::sort(block);
    std::ranges::sort(blocks_);
    blocks_.erase(std::unique(blocks_.begin(), blocks_.end()), blocks_.end());
  }

  Block open_around(int v) const {
    Block block;
    std::ranges::copy_if(graph_[v], std::back_inserter(block), [&](int u) { return open_[u]; });
    return block;
  }

  Block clique(int v, Block candidates) {
    Block members{v};
    while (!candidates.empty()) {
      const int u = candidates[random_.below(std::uint32_t(candidates.size()))];
      members.push_back(u), stamp_++, cuts_.steps += graph_[u].size();
      for (const int w : graph_[u]) marks_[w] = stamp_;
      std::erase_if(candidates, [&](int w) { return marks_[w] != stamp_; });
    }
    return members;
  }

  double bits_after(const Block& block, std::uint64_t dice) {
    for (const int v : block) open_[v] = false, boundary_.push_back(v);
    const double bits =
        cuts_.size(boundary_, [&](int v) { return open_[v]; }, {}, settings_.samples, dice).bits;
    for (const int v : block) open_[v] = true, boundary_.pop_back();
    return settings_.samples ? bits : double(cuts_.classes);
  }

  void assign(int v) {
    open_[v] = false, assigned_.push_back(v), boundary_.push_back(v);
    for (const int u : graph_[v]) open_neighbours_[u]--;
  }

  const Graph& graph_;
  const Growing& settings_;
  Cuts cuts_;
  Random random_;
  std::vector<char> open_;
  std::vector<int> open_neighbours_, boundary_, assigned_;
  std::vector<std::uint64_t> marks_;
  std::uint64_t stamp_ = 0;
  std::vector<Block> blocks_;
  double bits_ = 0;
};

}  // namespace

Order grow(const Graph& graph, const Graph& implied, Growing settings, Watch& watch) {
  Growth growth(graph, implied, settings);
  const Order order = growth.run(watch);
  watch.check(growth.work());
  return order;
}

}  // namespace sharp2sat
