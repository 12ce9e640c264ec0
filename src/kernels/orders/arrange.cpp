#include <algorithm>
#include <array>
#include <utility>

#include "orders/orders.hpp"
#include "orders/subtrees.hpp"

namespace sharp2sat {
namespace {

// The variables that are forced across one cut. A tie joins those that one boundary variable
// forces, or two that share a clause. A diagram must remember each tie that spans a gap between its
// levels.
struct Cut {
  struct Tie {
    int weight;
    std::vector<int> members;
    auto operator<=>(const Tie&) const = default;
  };
  std::vector<int> variables;  // By member.
  std::vector<Tie> ties;
  Lists<int> ties_of;
  double share;  // The nodes of the tree that it stands for.

  std::vector<int> sorted, rank, spanning;  // Gap g lies just before the member of rank g.
};

// The weights of ties, and the bits by which each unit of weight multiplies the nodes of a level.
constexpr int kForcing = 2, kClause = 1, kMostWeight = 511;
constexpr double kBitsPerWeight = 0.22;

class Arranger {
 public:
  Arranger(const Graph& graph, std::span<const int> order, Watch& watch)
      : memberships_(graph.size()), watch_(watch) {
    for (int w = 0; w <= kMostWeight; w++) nodes_[w] = std::exp2(kBitsPerWeight * w);
    Subtrees subtrees(graph, order);
    std::vector<int> age(graph.size()), widest_child(graph.size());
    std::vector<int> member(graph.size(), -1), place(graph.size(), -1);
    subtrees.each(watch, [&](int v, std::span<const int> boundary) {
      const int size = int(boundary.size());
      // A join widens the boundary at once, and has the largest diagram.
      age[v] += std::max(1, size - widest_child[v]);
      if (age[v] > size / kCutsPerTurnover && size > 5) {
        add_cut(graph, boundary, [&](int u) { return subtrees.holds(v, u); }, member, place);
        cuts_.back().share = std::exchange(age[v], 0);
      }
      if (const int above = subtrees.parent[v]; above >= 0 && size > widest_child[above]) {
        age[above] = age[v], widest_child[above] = size;
      }
    });
  }

  // Returns the predicted nodes.
  double start_from(std::span<const int> heights) {
    height_.assign(heights.begin(), heights.end());
    for (Cut& cut : cuts_) {
      std::ranges::stable_sort(cut.sorted, {}, [&](int m) { return height_[cut.variables[m]]; });
      measure(cut);
    }
    return cost();
  }

  double cost() const {
    double total = 0;
    for (const Cut& cut : cuts_) {
      for (const int weight : cut.spanning) total += cut.share * nodes(weight);
    }
    return total;
  }

  // Moves each variable in turn to its best height, or when it is warm to a fairly good one.
  void sift_all(double warmth, Random& random) {
    for (int v = 0; v < int(height_.size()); v++) {
      if (!memberships_[v].empty()) watch_.check(), sift(v, warmth, random);
    }
    work += 10 * height_.size() + 1;
    const std::vector<int> whole = heights();
    height_.assign(whole.begin(), whole.end());
  }

  std::vector<int> heights() const {
    std::vector<int> ranked(height_.size()), result(height_.size());
    std::iota(ranked.begin(), ranked.end(), 0);
    std::ranges::stable_sort(ranked, {}, [&](int v) { return height_[v]; });
    for (int i = 0; i < int(ranked.size()); i++) result[ranked[i]] = i;
    return result;
  }

  std::uint64_t work = 0;

 private:
  static constexpr int kCutsPerTurnover = 4, kMostClauses = 4;

  double nodes(int weight) const { return nodes_[std::min(weight, kMostWeight)]; }

  template <class Inside>
  void add_cut(const Graph& graph, std::span<const int> boundary, Inside inside,
               std::vector<int>& member, std::vector<int>& place) {
    Cut& cut = cuts_.emplace_back();
    std::vector<std::vector<int>> forced;
    for (const int u : boundary) {
      place[u] = int(forced.size()), work += 2 * graph[u].size();
      auto& own = forced.emplace_back();
      for (const int w : graph[u]) {
        if (!inside(w)) continue;
        if (member[w] < 0) {
          member[w] = int(cut.variables.size()), cut.variables.push_back(w);
          memberships_[w].emplace_back(int(cuts_.size()) - 1, member[w]);
        }
        own.push_back(member[w]);
      }
      std::ranges::sort(own);
      if (own.size() > 1) cut.ties.push_back({kForcing, own});
    }
    for (const int u : boundary) {
      // In a clique all clauses together tell little more than one.
      int clauses = 0;
      for (const int w : graph[u]) {
        if (place[w] < 0 || ++clauses > kMostClauses || place[w] < place[u]) continue;
        const auto &x = forced[place[u]], &y = forced[place[w]];
        if (std::ranges::find_first_of(x, y) != x.end()) continue;
        cut.ties.push_back({kClause, {x[0], y[0]}});
      }
    }
    std::ranges::sort(cut.ties);
    cut.ties.erase(std::unique(cut.ties.begin(), cut.ties.end()), cut.ties.end());
    cut.ties_of = Lists<int>(cut.variables.size(), [&](auto add) {
      for (int t = 0; t < int(cut.ties.size()); t++) {
        for (const int m : cut.ties[t].members) add(m, t);
      }
    });
    cut.sorted.resize(cut.variables.size());
    std::iota(cut.sorted.begin(), cut.sorted.end(), 0);
    for (const int u : boundary) place[u] = -1;
    for (const int w : cut.variables) member[w] = -1;
  }

  void measure(Cut& cut) {
    const int size = int(cut.sorted.size());
    cut.rank.resize(size), cut.spanning.assign(size + 1, 0);
    for (int i = 0; i < size; i++) cut.rank[cut.sorted[i]] = i;
    for (const auto& [weight, members] : cut.ties) {
      const auto [low, high] = span(cut, members, -1);
      cut.spanning[low + 1] += weight, cut.spanning[high + 1] -= weight;
    }
    std::partial_sum(cut.spanning.begin(), cut.spanning.end(), cut.spanning.begin());
  }

  std::pair<int, int> span(const Cut& cut, std::span<const int> members, int without) {
    int low = INT32_MAX, high = -1;
    for (const int m : members) {
      if (m != without) low = std::min(low, cut.rank[m]), high = std::max(high, cut.rank[m]);
    }
    work += members.size();
    return {low, high};
  }

  // The weight over each gap among the other members, if `m` is below the gap and if it is above.
  void lift_out(Cut& cut, int m, std::vector<int>& below, std::vector<int>& above) {
    const int size = int(cut.sorted.size()), own = cut.rank[m];
    std::vector<int>& excess = scratch_;  // Of the first weight over the second.
    excess.assign(size + 1, 0);
    for (const int t : cut.ties_of[m]) {
      const auto [low, high] = span(cut, cut.ties[t].members, m);
      const int weight = cut.ties[t].weight;
      excess[0] += weight, excess[low + (low < own)] -= weight;
      excess[high + (high < own)] -= weight;
    }
    below.resize(size), above.resize(size), work += 12 * size;
    for (int g = 0, sum = 0; g < size; g++) {
      sum += excess[g];
      above[g] = g <= own ? cut.spanning[g] : cut.spanning[g + 1] - sum;
      below[g] = above[g] + sum;
    }
  }

  void sift(int v, double warmth, Random& random) {
    const auto& own = memberships_[v];
    below_.resize(std::max(below_.size(), own.size())), above_.resize(below_.size());
    double cost = 0;
    steps_.clear();
    for (std::size_t i = 0; i < own.size(); i++) {
      Cut& cut = cuts_[own[i].first];
      const int m = own[i].second;
      const auto &below = below_[i], &above = above_[i];
      lift_out(cut, m, below_[i], above_[i]);
      cut.sorted.erase(cut.sorted.begin() + cut.rank[m]);
      const std::size_t old = steps_.size();
      for (std::size_t g = 0; g < cut.sorted.size(); g++) {
        cost += cut.share * nodes(below[g]);
        const double change = cut.share * (nodes(above[g + 1]) - nodes(below[g]));
        steps_.emplace_back(height_[cut.variables[cut.sorted[g]]], change);
      }
      merged_.resize(steps_.size());
      std::merge(steps_.begin(), steps_.begin() + old, steps_.begin() + old, steps_.end(),
                 merged_.begin(), [](auto& x, auto& y) { return x.first < y.first; });
      steps_.swap(merged_);
    }
    double least = INFINITY, chosen = height_[v];
    for (std::size_t i = 0; i <= steps_.size() && !steps_.empty(); i++) {
      const double low = i ? steps_[i - 1].first : steps_[0].first - 2;
      const double high = i < steps_.size() ? steps_[i].first : low + 2;
      if (const double felt = cost * (1 + warmth * random.unit()); low < high && felt < least) {
        least = felt, chosen = (low + high) / 2 + (high - low) * (random.unit() - 0.5) / 2;
      }
      if (i < steps_.size()) cost += steps_[i].second;
    }
    height_[v] = chosen;
    for (std::size_t i = 0; i < own.size(); i++) {
      Cut& cut = cuts_[own[i].first];
      const auto slot = std::ranges::partition_point(
          cut.sorted, [&](int m) { return height_[cut.variables[m]] < chosen; });
      const int rank = int(slot - cut.sorted.begin());
      cut.sorted.insert(slot, own[i].second);
      for (int g = 0; g < int(cut.sorted.size()); g++) {
        cut.rank[cut.sorted[g]] = g;
        cut.spanning[g + (g >= rank)] = g < rank ? above_[i][g] : below_[i][g];
      }
      cut.spanning[rank] = above_[i][rank];
    }
  }

  std::vector<Cut> cuts_;
  std::vector<std::vector<std::pair<int, int>>> memberships_;  // By variable: cut and member.
  std::vector<double> height_;
  std::array<double, kMostWeight + 1> nodes_;
  std::vector<std::vector<int>> below_, above_;
  std::vector<int> scratch_;
  std::vector<std::pair<double, double>> steps_, merged_;
  Watch& watch_;
};

std::vector<int> newest_on_top(const Graph& graph, std::span<const int> order) {
  std::vector<int> place(graph.size()), heights(graph.size(), -1), fresh;
  for (int i = 0; i < graph.size(); i++) place[order[i]] = i;
  for (int i = graph.size(), top = 0; i--;) {
    fresh.assign(graph[order[i]].begin(), graph[order[i]].end());
    fresh.push_back(order[i]);
    std::erase_if(fresh, [&](int v) { return heights[v] >= 0; });
    std::ranges::sort(fresh, {}, [&](int v) { return place[v]; });
    for (const int v : fresh) heights[v] = top++;
  }
  return heights;
}

}  // namespace

std::vector<int> arrange(const Graph& graph, std::span<const int> order,
                         std::span<const int> heights, Arranging settings, Watch& watch) {
  constexpr double kWarmShare = 0.85;
  constexpr std::uint64_t kWorkPerStep = 2;
  Arranger arranger(graph, order, watch);
  Random random(settings.seed);
  const std::vector<int> start =
      heights.empty() ? newest_on_top(graph, order) : std::vector(heights.begin(), heights.end());
  std::vector<int> best = start;
  double fewest = arranger.start_from(start);
  while (kWorkPerStep * arranger.work < settings.effort) {
    const double done = double(kWorkPerStep * arranger.work) / double(settings.effort);
    arranger.sift_all(settings.warmth * std::max(0.0, kWarmShare - done), random);
    if (const double nodes = arranger.cost(); nodes < fewest) {
      best = arranger.heights(), fewest = nodes;
    }
  }
  watch.check(kWorkPerStep * arranger.work);
  return best;
}

}  // namespace sharp2sat
