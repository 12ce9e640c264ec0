#include "small/graphs.hpp"

namespace sharp2sat {
namespace {

// Each character holds six bits, the highest first.
class SixBits {
 public:
  explicit SixBits(std::string_view text) : text_(text) {}

  std::uint64_t left() const { return 6 * std::uint64_t(text_.size()) - place_; }

  bool next() {
    const bool value = (text_[place_ / 6] - '?') >> (5 - place_ % 6) & 1;
    place_++;
    return value;
  }

  std::int64_t next(int bits) {
    std::int64_t value = 0;
    while (bits--) value = 2 * value + (next() ? 1 : 0);
    return value;
  }

 private:
  std::string_view text_;
  std::uint64_t place_ = 0;
};

bool decode_matrix(SixBits bits, EdgeList& graph) {
  const std::uint64_t n = graph.vertices, cells = graph.directed ? n * n : n * (n - 1) / 2;
  if (bits.left() < cells || bits.left() >= cells + 6) return false;
  for (int v = 0; v < graph.vertices; v++) {
    for (int u = 0; u < (graph.directed ? graph.vertices : v); u++) {
      if (!bits.next()) continue;
      graph.ends.push_back(graph.directed ? v : u);
      graph.ends.push_back(graph.directed ? u : v);
    }
  }
  return bits.next(int(bits.left())) == 0;
}

bool decode_sparse(SixBits bits, EdgeList& graph) {
  const int width = std::bit_width(unsigned(std::max(graph.vertices - 1, 1)));
  for (int v = 0; bits.left() > unsigned(width);) {
    const bool is_padding = bits.left() < 6;  // That fills only the last character.
    if (bits.next()) v++;
    const int u = int(bits.next(width));
    if (std::max(u, v) >= graph.vertices) return is_padding;
    if (u > v) {
      v = u;
    } else {
      graph.ends.insert(graph.ends.end(), {u, v});
    }
  }
  return true;
}

// Fills in each vertex's neighbours, or in an order those directly above it. False on a loop.
bool make_simple(EdgeList& graph, bool is_order, Mask* next) {
  std::fill_n(next, graph.vertices, 0);
  std::size_t kept = 0;
  for (std::size_t i = 0; i < graph.ends.size(); i += 2) {
    const int u = graph.ends[i], v = graph.ends[i + 1];
    if (u == v) return false;
    if (next[u] & bit(v)) continue;
    next[u] |= bit(v);
    if (!is_order) next[v] |= bit(u);
    graph.ends[kept++] = u, graph.ends[kept++] = v;
  }
  graph.ends.resize(kept);
  return true;
}

// Warshall's algorithm. False on a cycle.
bool close_transitively(int vertices, Mask* above) {
  for (int middle = 0; middle < vertices; middle++) {
    if (above[middle] & bit(middle)) return false;
    for (int v = 0; v < vertices; v++) {
      if (above[v] & bit(middle)) above[v] |= above[middle];
    }
  }
  return true;
}

void add_matching_clauses(const EdgeList& graph, SmallFormula& formula) {
  Mask earlier[SmallFormula::kMostVariables];  // By vertex: its edges so far.
  std::fill_n(earlier, graph.vertices, 0);
  for (int edge = 0; edge < formula.variables; edge++) {
    const int u = graph.ends[2 * edge], v = graph.ends[2 * edge + 1];
    for_each_bit(earlier[u] | earlier[v],
                 [&](int other) { formula.add_clause(2 * edge, 2 * other); });
    earlier[u] |= bit(edge), earlier[v] |= bit(edge);
  }
}

}  // namespace

bool decode_graph6(std::string_view line, int most_vertices, EdgeList& graph) {
  const bool sparse = line.starts_with(':');
  graph.directed = line.starts_with('&');
  graph.ends.clear();
  if (sparse || graph.directed) line.remove_prefix(1);
  if (std::ranges::any_of(line, [](char c) { return c < '?' || c > '~'; })) return false;
  const int marks = line.starts_with("~~") ? 2 : line.starts_with('~') ? 1 : 0;
  const int size_bits = marks ? 18 * marks : 6;
  SixBits bits(line.substr(marks));
  if (bits.left() < unsigned(size_bits)) return false;
  const std::int64_t vertices = bits.next(size_bits);
  if (vertices > most_vertices) return false;
  graph.vertices = int(vertices);
  return sparse ? decode_sparse(bits, graph) : decode_matrix(bits, graph);
}

std::optional<SmallFormula> formula_of(EdgeList& graph, Problem problem) {
  std::optional<SmallFormula> formula;
  const int n = graph.vertices;
  const bool is_order = problem == Problem::kDownSets || problem == Problem::kAntichains;
  Mask next[SmallFormula::kMostVariables];
  if (n > SmallFormula::kMostVariables || (is_order && !graph.directed)) return formula;
  if (!make_simple(graph, is_order, next)) return formula;
  if (problem == Problem::kAntichains && !close_transitively(n, next)) return formula;
  if (problem == Problem::kMatchings) {
    const int edges = int(graph.ends.size() / 2);
    if (edges <= SmallFormula::kMostVariables) add_matching_clauses(graph, formula.emplace(edges));
    return formula;
  }
  formula.emplace(n);
  const int first_value =
      problem == Problem::kVertexCovers || problem == Problem::kDownSets ? 1 : 0;
  const int second_value = problem == Problem::kVertexCovers ? 1 : 0;
  for (int u = 0; u < n; u++) {
    Mask others = problem == Problem::kCliques ? ~next[u] : next[u];
    if (!is_order) others &= bit(u) - 1;
    for_each_bit(others,
                 [&](int v) { formula->add_clause(2 * u + first_value, 2 * v + second_value); });
  }
  return formula;
}

}  // namespace sharp2sat
