// Removes repeats, tautologies, units, equivalent literals, failed literals and implied clauses.
#pragma once

#include <optional>

#include "formula/cnf.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

// Images that are no literal. Negating kTrue gives kFalse.
constexpr int kTrue = -1, kFalse = -2, kUnused = -3;

struct Simplified {
  Cnf cnf;
  std::vector<int> images;  // For each of the user's variables, the literal that it equals.
  int unused = 0;
};

// `literals` holds two signed literals a clause, as the user numbers them; two zeros are the empty
// clause. The search for failed literals and implied clauses is quadratic, so it follows at most
// `effort` implications. Returns nothing if there is no model.
std::optional<Simplified> simplify(int variables, std::span<const int> literals,
                                   std::int64_t effort, Watch& watch);

}  // namespace sharp2sat
