// Colour refinement, which tells literals apart, and the exact test of a map between formulas.
#pragma once

#include "formula/cnf.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

struct Refined {
  std::vector<int> colours;  // By literal, from 0. An isomorphism keeps them.
  std::uint64_t signature;   // Equal for isomorphic formulas, and seldom for others.
};

// In each round a literal's colour takes in those of its negation and of what it implies. That ends
// after `rounds`, or when no more literals are told apart.
Refined refine(const Cnf& cnf, std::span<const int> colours, int rounds, Watch& watch);

// Whether `image` is a bijection of literals that keeps negation, and maps the clauses of `from`
// onto those of `to`.
bool maps_onto(const Cnf& from, const Cnf& to, std::span<const int> image);

// A graph with the formula's automorphisms. It has a vertex for each literal that occurs, and an
// edge for each clause. Where both literals of a variable occur, a further vertex joins them.
struct LiteralGraph {
  std::vector<int> literals;  // By vertex. The further vertices come after these.
  int vertices;
  std::vector<int> tails, heads;
};

LiteralGraph literal_graph(const Cnf& cnf);

}  // namespace sharp2sat
