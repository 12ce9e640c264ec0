// Choosing a variable to branch on, and what each of its values leaves.
#pragma once

#include <optional>

#include "formula/cnf.hpp"

namespace sharp2sat {

// The variable whose two values both settle most, each variable counting for its `worth`.
int pivot(const Cnf& cnf, std::span<const double> worth);

// Up to `most` different maximal sets of literals that hold `literal`, and of which any two share a
// clause that forbids both.
std::vector<std::vector<int>> cliques_at(const Cnf& cnf, int literal, int most);

// The formula on the variables that a cube leaves free, and the literals that it settles.
struct Residual : Piece {
  std::vector<int> settled;
};

// Absent if the cube fails.
std::optional<Residual> residual(const Cnf& cnf, std::span<const int> cube);

}  // namespace sharp2sat
