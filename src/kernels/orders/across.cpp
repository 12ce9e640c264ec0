#include <algorithm>

#include "orders/orders.hpp"
#include "runtime/random.hpp"

namespace sharp2sat {

// The smoothest function on the graph that does not merely follow the sweep, by power iteration:
// diffuse, then subtract the mean of each stretch of the order that is about one boundary long.
std::vector<int> places_across(const Graph& graph, std::span<const int> order, Watch& watch) {
  const int n = graph.size();
  std::vector<int> place(n), spans;
  for (int i = 0; i < n; i++) place[order[i]] = i;
  for (int v = 0; v < n; v++) {
    int span = 1;
    for (const int u : graph[v]) span = std::max(span, std::abs(place[u] - place[v]));
    spans.push_back(span);
  }
  std::nth_element(spans.begin(), spans.begin() + n / 2, spans.end());
  const std::size_t stretch = spans[n / 2] + 1;

  Random random(0);
  std::vector<float> heat(n), next(n);
  for (float& h : heat) h = random.unit();
  constexpr int kRounds = 300;
  for (int round = 0; round < kRounds; round++) {
    watch.check(pass_work(graph, 1) / 2);
    for (int v = 0; v < n; v++) {
      float around = 0;
      for (const int u : graph[v]) around += heat[u];
      next[v] = heat[v] + around / float(std::max<std::size_t>(1, graph[v].size()));
    }
    for (std::size_t start = 0; start < order.size(); start += stretch) {
      const auto members = order.subspan(start, std::min(stretch, order.size() - start));
      float mean = 0, norm = 1e-20f;
      for (const int v : members) mean += next[v] / float(members.size());
      for (const int v : members) norm += std::abs(next[v] - mean) / float(members.size());
      for (const int v : members) heat[v] = (next[v] - mean) / norm;
    }
  }
  std::vector<int> ranked(order.begin(), order.end());
  std::ranges::stable_sort(ranked, {}, [&](int v) { return heat[v]; });
  for (int i = 0; i < n; i++) place[ranked[i]] = i;
  return place;
}

}  // namespace sharp2sat
