// A 2-CNF as the kernels see it. Variables count from 0, and literal 2v + b says that v has value
// b.
#pragma once

#include "formula/lists.hpp"

namespace sharp2sat {

inline int variable_of(int literal) { return literal >> 1; }
inline int negation(int literal) { return literal ^ 1; }

struct Clause {
  int first, second;
};

using Graph = Lists<int>;

// The engines require the two literals of a clause to have different variables.
struct Cnf {
  int variables = 0;
  std::vector<Clause> clauses;

  // For each literal, the literals that it implies through one clause.
  Graph implications() const;
  // For each variable, the variables that share a clause with it, each once.
  Graph neighbours() const;
};

// Some of a formula's variables, renumbered from 0, with the clauses among them.
struct Piece {
  Cnf cnf;
  std::vector<int> variables;
};

// Every component that holds one of `seeds` is a piece. The other variables form one last piece.
std::vector<Piece> split(const Cnf& cnf, std::span<const int> seeds);

}  // namespace sharp2sat
