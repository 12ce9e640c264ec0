#include "orders/orders.hpp"
#include "orders/subtrees.hpp"

namespace sharp2sat {
namespace {

// The dearer a table, the more it matters to know it well, unless it is out of reach anyway.
int samples_for(double bits, std::size_t boundary) {
  if (boundary > 200 || bits > 33) return 4;
  return int(std::exp2(std::max(std::clamp(bits - 14, 1.5, 3.0), std::min(bits - 20, 6.0))));
}

}  // namespace

Rating rate(const Graph& graph, const Graph& implied, std::span<const int> order, double most,
            Watch& watch) {
  // Neighbouring cuts are alike, so an estimate is carried upwards until the boundary has turned
  // over by an eighth.
  struct Carried {
    std::size_t boundary = 0, age = 0;
    double bits = 0, free = 1;
  };
  std::vector<Carried> carried(graph.size());
  std::vector<int> widest_child(graph.size(), -1), largest_child(graph.size());
  Subtrees subtrees(graph, order);
  Cuts cuts(implied);
  // Boundaries that are long for so many nodes would also make the diagrams quadratic.
  const double patience = 1e7 + 100 * double(graph.items());
  Rating rating;
  rating.loads.resize(graph.size());
  subtrees.each(watch, [&](int v, std::span<const int> boundary) {
    const std::size_t b = boundary.size(), size = subtrees.size[v];
    Carried own = carried[v];
    own.age += 1 + (b > own.boundary ? b - own.boundary : 0);
    own.bits = own.boundary ? own.bits * double(b) / double(own.boundary) : double(b);
    own.boundary = b;
    // An estimate must not cost more than the table could.
    std::size_t neighbours = 0;
    for (const int u : boundary) neighbours += graph[u].size();
    const bool affordable = b > 5 && (b > 30 || neighbours >> b == 0);
    if (size == 1) {
      own.bits = b > 0;
    } else if (affordable && own.age > std::min(b / 8, size / 2)) {
      const auto inside = [&](int u) { return subtrees.holds(v, u); };
      std::vector<int> upcoming;
      for (int u = v; u >= 0 && upcoming.size() < std::min<std::size_t>(own.age, 16);
           u = widest_child[u])
        upcoming.push_back(u);
      const int samples = samples_for(own.bits, b);
      const auto [bits, free] = cuts.size(boundary, inside, upcoming, samples, v);
      own = {b, 0, bits, free};
      watch.check(Cuts::kWorkPerStep * std::exchange(cuts.steps, 0));
    }
    subtrees.stopped = own.bits > kHopelessBits || rating.states > most ||
                       (rating.boundaries += double(b)) > patience;
    const double states = std::exp2(std::min<double>(own.bits, kHopelessBits));
    rating.states += states, rating.free += states * own.free;
    rating.variables += states * double(size);
    rating.largest = std::max(rating.largest, states);
    for (const int u : boundary) rating.loads[u] += states;
    rating.products += states * largest_child[v] * (double(size) - 1 - largest_child[v]);
    const int above = subtrees.parent[v];
    if (above >= 0) largest_child[above] = std::max(largest_child[above], int(size));
    if (above >= 0 && b > carried[above].boundary) carried[above] = own, widest_child[above] = v;
  });
  rating.variables /= std::max(rating.states, 1.0);
  if (subtrees.stopped) rating.states = rating.free = INFINITY;
  return rating;
}

}  // namespace sharp2sat
