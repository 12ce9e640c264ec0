// Colour refinement, which tells literals apart.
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

}  // namespace sharp2sat
