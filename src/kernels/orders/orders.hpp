// Heuristics that propose and rate elimination orders. An order lists first the vertex summed out
// first. Each tells the watch its work, which like an effort is in units of about a nanosecond.
#pragma once

#include <cmath>

#include "orders/cuts.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

using Order = std::vector<int>;

// The work of so many passes over a graph, with a little bookkeeping at each vertex.
inline std::uint64_t pass_work(const Graph& graph, std::uint64_t passes) {
  return passes * (20 * std::uint64_t(graph.size()) + 2 * graph.items());
}

// Sweeps and annealing need a measure that a move can update, and judge a table by its boundary:
// the ancestors that have a neighbour in the subtree. A boundary vertex with `degree` neighbours in
// the boundary adds about this many bits to the table's size. That is exact for a union of cliques,
// and is why width alone misleads.
inline double boundary_bits(int degree) { return std::log2(degree + 2.0) / (degree + 1); }

// boundary_bits() by degree, in fixed point, so that sums can be updated without drift.
constexpr int kBitUnit = 1 << 16;
inline std::vector<int> boundary_bits_table(std::size_t largest_degree) {
  std::vector<int> table(largest_degree + 2);
  for (int d = 0; d < int(table.size()); d++) table[d] = int(kBitUnit * boundary_bits(d));
  return table;
}

// What the tables along an order will hold, as `Cuts` estimates it.
struct Rating {
  double states = 0;     // In all tables. Infinite if the rating was given up.
  double free = 0;       // Those that leave their node's variable free: a guided search's nodes.
  double largest = 0;    // In one table.
  double variables = 0;  // In the subtree of an average state, which sets the length of its number.
  double products = 0;   // Over the states of joins: the product of the two sides' variables.
  double boundaries = 0;      // Their variables, summed over the nodes.
  std::vector<double> loads;  // By variable: the states of the tables whose boundary holds it.
};

// Gives up once there are more than `most` states.
Rating rate(const Graph& graph, const Graph& implied, std::span<const int> order, double most,
            Watch& watch);

struct Growing {
  std::uint64_t seed, effort;
  int breadth;  // The moves of each kind that a step tries.
  // For each move. With none, a cut is judged by its classes, which foresees its later growth.
  int samples;
};

// Assigns the variables greedily, always so that the states grow least. Empty if the effort runs
// out, or the states become hopeless.
Order grow(const Graph& graph, const Graph& implied, Growing settings, Watch& watch);

// Lexicographic breadth-first search. Among equals it takes the first in `ties`.
Order lexicographic(const Graph& graph, std::span<const int> ties, Watch& watch);

// Takes a variable only after all that imply it, and of those the one whose predecessors are most
// recent. So it follows chains.
Order linear_extension(const Graph& implied, std::uint64_t seed, Watch& watch);

// The vertices by the value of a smooth function on the graph, which runs along its longest axis.
Order spectral(const Graph& graph, std::uint64_t seed, int rounds, Watch& watch);

// Always takes a vertex whose neighbours lack the fewest edges; once the effort is spent, by
// degree.
Order min_fill_order(const Graph& graph, std::uint64_t seed, std::uint64_t effort, Watch& watch);

// Eliminates by least degree, but whenever the least degree passes `width`, takes out a vertex of
// the greatest degree instead. Returns those vertices.
std::vector<int> set_aside(const Graph& graph, int width, Watch& watch);

// The vertices on one side of a short, straight cut that halves the graph.
std::vector<char> bisect(const Graph& graph, std::uint64_t seed, std::int64_t effort, Watch& watch);

// Sweeps from such a cut to both ends, as a transfer matrix does. Meeting in the middle halves the
// length of the numbers. With `layered`, all vertices at one distance from the cut come before
// those at the next.
Order sweep_order(const Graph& graph, std::uint64_t seed, bool layered, std::int64_t effort,
                  Watch& watch);

// For a sweep: each vertex's place along the moving boundary. Where that boundary is several rows
// deep, this keeps neighbours closer in the diagram than the order of the sweep does.
std::vector<int> places_across(const Graph& graph, std::span<const int> order, Watch& watch);

struct Arranging {
  std::uint64_t seed, effort;
  double warmth;
};

// By variable, its level in the diagrams of an order's tables. It starts from `heights`, or if they
// are empty from the order in which the variables are first forced.
std::vector<int> arrange(const Graph& graph, std::span<const int> order,
                         std::span<const int> heights, Arranging settings, Watch& watch);

struct Annealing {
  std::uint64_t seed, effort;
  double first_temperature, last_temperature;  // As shares of the square root of the total cost.
  double cost_per_vertex;  // How much dearer a state gets for each vertex in its subtree.
  bool dense;              // If so, each boundary vertex adds a whole bit.
};

// Improves an order by rotations of its elimination tree.
Order anneal(const Graph& graph, std::span<const int> order, Annealing settings, Watch& watch);

}  // namespace sharp2sat
