// Heuristics that propose elimination orders. An order lists first the vertex summed out first.
#pragma once

#include <cmath>

#include "formula/cnf.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

using Order = std::vector<int>;

// The heuristics judge a table by its boundary: the ancestors that have a neighbour in the subtree.
// A boundary vertex with `degree` neighbours in the boundary adds about this many bits to the
// table's size. That is exact for a union of cliques, and is why width alone misleads.
inline double boundary_bits(int degree) { return std::log2(degree + 2.0) / (degree + 1); }

// boundary_bits() by degree, in fixed point, so that sums can be updated without drift.
constexpr int kBitUnit = 1 << 16;
inline std::vector<int> boundary_bits_table(const Graph& graph) {
  std::size_t largest = 0;
  for (int v = 0; v < graph.size(); v++) largest = std::max(largest, graph[v].size());
  std::vector<int> table(largest + 2);
  for (int d = 0; d < int(table.size()); d++) table[d] = int(kBitUnit * boundary_bits(d));
  return table;
}

// No table of this many bits can be filled, even when its formula is cut into parts.
constexpr int kHopelessBits = 100;

// The sum of the tables' sizes as boundary_bits() guesses them, or infinity if one is hopeless.
double rough_states(const Graph& graph, std::span<const int> order, Watch& watch);

// Always takes a vertex of least degree, until `effort` pairs of neighbours have been joined.
Order min_degree_order(const Graph& graph, std::int64_t effort, Watch& watch);

// Eliminates in the same way, but whenever the least degree passes `width`, takes out a vertex of
// the greatest degree instead. Returns those vertices.
std::vector<int> set_aside(const Graph& graph, int width, Watch& watch);

// The vertices on one side of a short, straight cut that halves the graph.
std::vector<char> bisect(const Graph& graph, std::uint64_t seed, std::int64_t effort, Watch& watch);

// Sweeps from such a cut to both ends, as a transfer matrix does. Meeting in the middle halves the
// length of the numbers. With `layered`, all vertices at one distance from the cut come before
// those at the next. Empty if the boundary becomes hopeless.
Order sweep_order(const Graph& graph, std::uint64_t seed, bool layered, std::int64_t effort,
                  Watch& watch);

// For a sweep: each vertex's place along the moving boundary. Where that boundary is several rows
// deep, this keeps neighbours closer in the diagram than the order of the sweep does.
std::vector<int> places_across(const Graph& graph, std::span<const int> order, Watch& watch);

struct Annealing {
  std::uint64_t seed, moves;
  double first_temperature, last_temperature;  // As shares of the square root of the total cost.
  double cost_per_vertex;  // How much dearer a state gets for each vertex in its subtree.
  int core;                // At most this many vertices, those nearest the root, are moved.
};

// Improves an order by rotations of its elimination tree.
Order anneal(const Graph& graph, std::span<const int> order, Annealing settings, Watch& watch);

}  // namespace sharp2sat
