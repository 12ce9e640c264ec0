// A graph with a formula's automorphisms, for the library that finds them.
#pragma once

#include "formula/cnf.hpp"

namespace sharp2sat {

// It has a vertex for each literal that occurs, and an edge for each clause. Where both literals of
// a variable occur, a further vertex joins them. Another stands for the edges of each large clique
// that its edges single out, which makes a rook's graph ten times as quick to label.
struct LiteralGraph {
  std::vector<int> literals;  // By vertex. The further vertices come after these.
  int vertices;
  std::vector<int> tails, heads;
};

LiteralGraph literal_graph(const Cnf& cnf);

}  // namespace sharp2sat
