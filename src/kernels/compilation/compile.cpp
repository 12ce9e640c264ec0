#include "compilation/compile.hpp"

#include "compilation/walk.hpp"
#include "formula/simplify.hpp"

namespace sharp2sat {
namespace {

// By literal of the simplified formula: the user's literals that equal it. Those of opposite
// literals are opposite, place by place.
Lists<int> equal_literals(std::span<const int> images, std::size_t variables) {
  return Lists<int>(2 * variables, [&](auto add) {
    for (int v = 0; v < int(images.size()); v++) {
      if (images[v] < 0) continue;
      add(images[v], 2 * v + 1);
      add(negation(images[v]), 2 * v);
    }
  });
}

template <int kWords>
void walk_in_bitsets(const WalkJob& job) {
  Walk<DenseSpace<kWords>> walk(job);
  dispatch([&] { walk.run(); });
}

void walk_piece(const OrderedPiece& ordered, const Lists<int>& all_equals, Writer& writer,
                Parts& parts, std::size_t bytes, Watch& watch) {
  const Cnf& cnf = ordered.piece.cnf;
  const Guide guide(cnf, ordered.order);
  const Lists<int> equals(2 * cnf.variables, [&](auto add) {
    for (int x = 0; x < 2 * cnf.variables; x++) {
      const int simplified = 2 * ordered.piece.variables[variable_of(x)] + x % 2;
      for (const int own : all_equals[simplified]) add(guide.renamed(x), own);
    }
  });
  const WalkJob job{cnf, guide, equals, writer, parts, bytes, watch};
  if (cnf.variables <= 64 * 4) {
    walk_in_bitsets<4>(job);
  } else if (cnf.variables <= 64 * 16) {
    walk_in_bitsets<16>(job);
  } else if (guide) {
    Walk<RangeSpace>(job).run();
  } else {
    Walk<SparseSpace>(job).run();
  }
}

}  // namespace

void compile(std::span<const int> images, std::span<const OrderedPiece> pieces, Writer& writer,
             std::size_t bytes, Watch& watch) {
  Parts root;
  for (int v = 0; v < int(images.size()); v++) {
    if (images[v] == kTrue) root.literals.push_back(2 * v + 1);
    if (images[v] == kFalse) root.literals.push_back(2 * v);
    if (images[v] == kUnused) root.free.push_back(v);
  }
  writer.begin(root.literals);
  std::size_t variables = 0;
  for (const OrderedPiece& each : pieces) variables += each.piece.variables.size();
  const Lists<int> equals = equal_literals(images, variables);
  for (const OrderedPiece& each : pieces) {
    watch.check();
    walk_piece(each, equals, writer, root, bytes, watch);
  }
  writer.root(root.between({}, root.mark()));
}

}  // namespace sharp2sat
