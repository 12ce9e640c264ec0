#include <algorithm>

#include "orders/distances.hpp"
#include "orders/orders.hpp"
#include "runtime/random.hpp"

namespace sharp2sat {
namespace {

std::vector<char> upper_half(const std::vector<float>& heat) {
  std::vector<float> sorted = heat;
  const auto middle = sorted.begin() + sorted.size() / 2;
  std::nth_element(sorted.begin(), middle, sorted.end());
  std::vector<char> side(heat.size());
  for (std::size_t v = 0; v < heat.size(); v++) side[v] = heat[v] > *middle;
  return side;
}

// Of the level sets of `heat` that hold 35% to 65% of the vertices, the one that cuts fewest edges.
std::vector<char> best_level_set(const Graph& graph, const std::vector<float>& heat) {
  const std::size_t n = heat.size();
  std::vector<int> ranked(n);
  std::iota(ranked.begin(), ranked.end(), 0);
  std::stable_sort(ranked.begin(), ranked.end(), [&](int u, int v) { return heat[u] > heat[v]; });
  std::vector<char> side(n);
  std::int64_t cut = 0;
  std::pair<std::int64_t, std::size_t> best(INT64_MAX, 0);
  std::size_t size = (n + 1) / 2;
  for (std::size_t i = 0; 20 * i < 13 * n; i++) {
    side[ranked[i]] = true;
    for (const int u : graph[ranked[i]]) cut += side[u] ? -1 : 1;
    const std::pair score(cut, std::max(i + 1, n - i - 1));
    if (20 * i >= 7 * n && score < best) best = score, size = i + 1;
  }
  for (std::size_t i = 0; i < n; i++) side[ranked[i]] = i < size;
  return side;
}

}  // namespace

// Lets heat diffuse from one half, takes the warmer half, and repeats. The cut then moves by its
// curvature, and so straightens (the scheme of Merriman, Bence and Osher).
std::vector<char> bisect(const Graph& graph, std::uint64_t seed, std::int64_t effort,
                         Watch& watch) {
  const int n = graph.size();
  Random random(seed);
  const auto anywhere = distances(graph, {int(random.below(n))});
  const int start =
      seed % 2 ? int(random.below(n))
               : int(std::max_element(anywhere.begin(), anywhere.end()) - anywhere.begin());
  const auto distance = distances(graph, {start});
  std::vector<float> heat(n), next(n);
  for (int v = 0; v < n; v++) heat[v] = float(distance[v]) + 3 * random.unit();

  std::size_t most_neighbours = 1;
  for (int v = 0; v < n; v++) most_neighbours = std::max(most_neighbours, graph[v].size());
  const float rate = 1.0f / float(most_neighbours + 1);
  constexpr int kRounds = 16;
  const std::int64_t affordable = effort / kRounds / std::int64_t(graph.items() + n);
  std::vector<char> side, previous;
  for (int round = 0; round < kRounds; round++) {
    if ((side = upper_half(heat)) == previous) break;
    std::int64_t border = 0;
    for (int v = 0; v < n; v++) {
      heat[v] = side[v] ? 1 : -1;
      border += side[v] && std::ranges::any_of(graph[v], [&](int u) { return !side[u]; });
    }
    for (auto steps = std::min({affordable, border * border / 2, std::int64_t(n) / 2}); steps > 0;
         steps--) {
      watch.check(pass_work(graph, 1) / 3);
      for (int v = 0; v < n; v++) {
        float around = 0;
        for (const int u : graph[v]) around += heat[u];
        next[v] = heat[v] + rate * (around - float(graph[v].size()) * heat[v]);
      }
      heat.swap(next);
    }
    previous = side;
    watch.check(pass_work(graph, 2));
  }
  return best_level_set(graph, heat);
}

}  // namespace sharp2sat
