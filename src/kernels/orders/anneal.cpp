#include <algorithm>
#include <array>
#include <bit>
#include <utility>

#include "orders/orders.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/random.hpp"
#include "tables/tree.hpp"

namespace sharp2sat {
namespace {

// So many vertices, those nearest the root, are moved.
constexpr int kLargestCore = 512;

// The top of an elimination tree. Subtrees below it stay as they are, and act on it as cliques.
struct Core {
  Core(const Graph& graph, std::span<const int> order, int limit) : index(graph.size(), -1) {
    const std::vector<int> parent_of = elimination_parents(graph, order);
    std::vector<int> size(graph.size(), 1);
    for (const int v : order) {
      if (parent_of[v] >= 0) size[parent_of[v]] += size[v];
    }
    std::vector<int> sizes = size;
    std::sort(sizes.rbegin(), sizes.rend());
    const int threshold = graph.size() > limit ? sizes[limit] : 0;
    for (const int v : order) {
      if (size[v] > threshold) index[v] = int(vertices.size()), vertices.push_back(v);
    }
    std::vector<int> clique_of(graph.size(), -1);
    parent.assign(vertices.size(), -1), weight.assign(vertices.size(), 1);
    for (auto v = order.rbegin(); v != order.rend(); v++) {
      const int above = parent_of[*v];
      if (above < 0) continue;
      if (index[*v] >= 0) {
        parent[index[*v]] = index[above];
        continue;
      }
      clique_of[*v] = clique_of[above];
      if (index[above] >= 0) {
        weight[index[above]] += size[*v];
        clique_of[*v] = int(cliques.size()), cliques.emplace_back();
      }
      for (const int u : graph[*v]) {
        if (index[u] >= 0) cliques[clique_of[*v]].push_back(index[u]);
      }
    }
  }

  std::vector<int> vertices, index, parent, weight;
  std::vector<std::vector<int>> cliques;
};

// Rotating a vertex above its parent changes one boundary only, so a move takes tens of
// nanoseconds.
template <int kWords>
class Annealer {
  using Set = std::array<std::uint64_t, kWords>;

 public:
  Annealer(const Graph& graph, const Core& core, const Annealing& settings)
      : settings_(settings),
        n_(int(core.vertices.size())),
        bits_by_degree_(settings.dense ? std::vector(n_ + 2, kBitUnit) : boundary_bits_table(n_)),
        edges_(n_),
        filled_(n_),
        nodes_(n_ + 1) {
    for (int v = 0; v < n_; v++) {
      for (const int u : graph[core.vertices[v]]) {
        if (core.index[u] >= 0) flip(edges_[v], core.index[u]);
      }
    }
    filled_ = edges_;
    for (const auto& clique : core.cliques) {
      Set members{};
      for (const int v : clique) members[v / 64] |= std::uint64_t(1) << v % 64;
      for (const int v : clique) unite(filled_[v], members);
    }
    Set later{};
    for (int v = 0; v < n_; v++) flip(later, v);
    for (int v = 0; v < n_; v++) {
      flip(later, v);
      Node& node = nodes_[v];
      unite(node.boundary, filled_[v]);
      for (int w = 0; w < kWords; w++) node.boundary[w] &= later[w];
      node.bits = bits_of(node.boundary);
      node.size += node.weight = core.weight[v];
      node.cost = cost_of(node.bits, node.size);
      attach(v, core.parent[v] < 0 ? n_ : core.parent[v]);
      unite(nodes_[node.parent].boundary, node.boundary);
      nodes_[node.parent].size += node.size;
    }
  }

  // Returns the parents of the cheapest tree seen, the roots having parent n.
  std::vector<int> run(Watch& watch) {
    Random random(settings_.seed);
    std::vector<int> best(n_);
    double best_cost = INFINITY;
    const double cooling = settings_.last_temperature / settings_.first_temperature;
    std::array<float, 256> exponential;
    for (int i = 0; i < 256; i++) exponential[i] = float(-std::log((i + 0.5) / 256));
    for (std::uint64_t round = 0;; round++) {
      double cost = 0;
      for (int v = 0; v < n_; v++) cost += nodes_[v].cost;
      if (cost < best_cost || !round) {
        best_cost = cost;
        for (int v = 0; v < n_; v++) best[v] = nodes_[v].parent;
      }
      const double work = double(kMoveWork * n_ * round + (4 + kWords) * visits_ / 2 + round);
      if (work >= double(settings_.effort)) return best;
      if (round % 4 == 0) watch.check();
      const double temperature =
          settings_.first_temperature * std::pow(cooling, work / double(settings_.effort));
      const float scale = float(temperature * std::sqrt(cost));
      for (int i = 0; i < n_; i++) {
        const std::uint64_t dice = random.word();
        try_rotation(int((dice >> 32) * n_ >> 32), scale * exponential[dice % 256]);
      }
    }
  }

 private:
  static constexpr std::uint64_t kMoveWork = 60 + 7 * kWords;

  struct Node {
    Set boundary{};
    int parent = -1, child = -1, sibling = -1;
    int bits = 0, size = 0, weight = 0;
    float cost = 0;
  };

  static bool has(const Set& set, int v) { return set[v / 64] >> v % 64 & 1; }
  static void flip(Set& set, int v) { set[v / 64] ^= std::uint64_t(1) << v % 64; }
  static void unite(Set& set, const Set& other) {
    for (int w = 0; w < kWords; w++) set[w] |= other[w];
  }

  template <class Visit>
  void each_common(const Set& x, const Set& y, Visit visit) {
    visits_++;
    for (int w = 0; w < kWords; w++) {
      visits_ += std::popcount(x[w] & y[w]);
      for (auto bits = x[w] & y[w]; bits; bits &= bits - 1) visit(64 * w + std::countr_zero(bits));
    }
  }

  static int common(const Set& x, const Set& y) {
    int count = 0;
    for (int w = 0; w < kWords; w++) count += std::popcount(x[w] & y[w]);
    return count;
  }

  int bits_of(const Set& set) {
    int bits = 0;
    each_common(set, set, [&](int v) { bits += bits_by_degree_[common(edges_[v], set)]; });
    return bits;
  }

  // The bits that `v` adds to a set that lacks it.
  int bits_added(const Set& set, int v) {
    int bits = 0, degree = 0;
    each_common(edges_[v], set, [&](int u) {
      const int d = common(edges_[u], set);
      bits += bits_by_degree_[d + 1] - bits_by_degree_[d], degree++;
    });
    return bits + bits_by_degree_[degree];
  }

  // The bits of `set`, which is within the boundary of `parent` but for the vertex `v`.
  int bits_near(const Set& set, const Node& parent, int v) {
    Set current = parent.boundary, lost;
    for (int w = 0; w < kWords; w++) lost[w] = current[w] & ~set[w];
    if (3 * common(lost, lost) >= common(set, set)) return bits_of(set);
    int bits = parent.bits;
    each_common(lost, lost, [&](int u) { flip(current, u), bits -= bits_added(current, u); });
    return bits + bits_added(current, v);
  }

  // 2^bits by linear interpolation in the exponent field of a float: within 6%.
  float cost_of(int bits, int size) const {
    const int capped = std::min(bits, kHopelessBits * kBitUnit);
    const float states = std::bit_cast<float>((127 << 23) + capped * ((1 << 23) / kBitUnit));
    return states * (1 + float(settings_.cost_per_vertex) * float(size));
  }

  void attach(int v, int parent) {
    nodes_[v].parent = parent;
    nodes_[v].sibling = std::exchange(nodes_[parent].child, v);
  }

  void detach(int v) {
    int* link = &nodes_[nodes_[v].parent].child;
    while (*link != v) link = &nodes_[*link].sibling;
    *link = nodes_[v].sibling;
  }

  // A table's energy is the square root of its cost. The cost itself would leave all but the
  // largest tables to drift, and its logarithm would care too little for those.
  void try_rotation(int v, float tolerance) {
    Node& node = nodes_[v];
    const int p = node.parent;
    if (p == n_) return;
    Node& parent = nodes_[p];
    Set boundary;
    for (int w = 0; w < kWords; w++) boundary[w] = filled_[p][w] & parent.boundary[w];
    int size = parent.weight;
    const auto adopt = [&](int c) {
      unite(boundary, nodes_[c].boundary);
      size += nodes_[c].size;
    };
    for (int c = parent.child; c >= 0; c = nodes_[c].sibling) {
      if (c != v) adopt(c);
    }
    for (int c = node.child; c >= 0; c = nodes_[c].sibling) {
      if (has(nodes_[c].boundary, p)) adopt(c);
    }
    boundary[p / 64] &= ~(std::uint64_t(1) << p % 64);
    boundary[v / 64] |= std::uint64_t(1) << v % 64;
    const int bits = bits_near(boundary, parent, v);
    const float cost = cost_of(bits, size);
    if (std::sqrt(cost) - std::sqrt(node.cost) > tolerance) return;

    const int above = parent.parent;
    detach(v), detach(p);
    for (int c = std::exchange(node.child, -1), next; c >= 0; c = next) {
      next = nodes_[c].sibling;
      attach(c, has(nodes_[c].boundary, p) ? p : v);
    }
    attach(v, above), attach(p, v);
    node.boundary = std::exchange(parent.boundary, boundary);
    node.bits = std::exchange(parent.bits, bits);
    node.size = std::exchange(parent.size, size);
    node.cost = std::exchange(parent.cost, cost);
  }

  const Annealing& settings_;
  int n_;
  std::uint64_t visits_ = 0;
  std::vector<int> bits_by_degree_;
  std::vector<Set> edges_, filled_;
  std::vector<Node> nodes_;
};

template <int kWords = 2>
std::vector<int> annealed_parents(const Graph& graph, const Core& core, const Annealing& settings,
                                  Watch& watch) {
  if constexpr (64 * kWords < kLargestCore) {
    if (core.vertices.size() > 64 * kWords) {
      return annealed_parents<2 * kWords>(graph, core, settings, watch);
    }
  }
  Annealer<kWords> annealer(graph, core, settings);
  return dispatch([&] { return annealer.run(watch); });
}

}  // namespace

Order anneal(const Graph& graph, std::span<const int> order, Annealing settings, Watch& watch) {
  const Core core(graph, order, kLargestCore);
  const std::vector<int> parent = annealed_parents(graph, core, settings, watch);
  watch.check(settings.effort + pass_work(graph, 3));
  const int n = int(parent.size());
  const Graph children(n + 1, [&](auto add) {
    for (int v = 0; v < n; v++) add(parent[v], v);
  });
  std::vector<int> downwards(children[n].begin(), children[n].end());
  for (std::size_t i = 0; i < downwards.size(); i++) {
    for (const int child : children[downwards[i]]) downwards.push_back(child);
  }
  Order result(order.begin(), order.end());
  std::erase_if(result, [&](int v) { return core.index[v] >= 0; });
  for (int i = n; i--;) result.push_back(core.vertices[downwards[i]]);
  return result;
}

}  // namespace sharp2sat
