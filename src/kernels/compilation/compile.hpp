// Writes a satisfiable formula as a decision-DNNF in the user's own variables.
#pragma once

#include "compilation/writers.hpp"

namespace sharp2sat {

struct OrderedPiece {
  Piece piece;
  std::vector<int> order;  // Of elimination. Without one, the walk picks its own variables.
};

// The `images` are those that `simplify` gave, and the pieces cover the simplified formula.
void compile(std::span<const int> images, std::span<const OrderedPiece> pieces, Writer& writer,
             std::size_t bytes, Watch& watch);

}  // namespace sharp2sat
