#include "formula/cnf.hpp"

namespace sharp2sat {

Graph Cnf::implications() const {
  return Graph(2 * std::size_t(variables), [&](auto add) {
    for (const auto [first, second] : clauses) {
      add(negation(first), second);
      add(negation(second), first);
    }
  });
}

Graph Cnf::neighbours() const {
  const Graph implied = implications();
  Graph graph;
  std::vector<int> seen_from(variables, -1), list;
  for (int v = 0; v < variables; v++) {
    list.clear();
    for (const int literal : {2 * v, 2 * v + 1}) {
      for (const int other : implied[literal]) {
        const int u = variable_of(other);
        if (seen_from[u] != v) seen_from[u] = v, list.push_back(u);
      }
    }
    graph.push_back(list);
  }
  return graph;
}

std::vector<Piece> split(const Cnf& cnf, std::span<const int> seeds) {
  const Graph graph = cnf.neighbours();
  std::vector<Piece> pieces;
  std::vector<int> piece_of(cnf.variables, -1), index(cnf.variables);
  const auto include = [&](int v) {
    if (piece_of[v] >= 0) return;
    piece_of[v] = int(pieces.size()) - 1;
    index[v] = pieces.back().cnf.variables++;
    pieces.back().variables.push_back(v);
  };
  for (const int seed : seeds) {
    if (piece_of[seed] >= 0) continue;
    const auto& members = pieces.emplace_back().variables;
    include(seed);
    for (std::size_t i = 0; i < members.size(); i++) {
      for (const int u : graph[members[i]]) include(u);
    }
  }
  pieces.emplace_back();
  for (int v = 0; v < cnf.variables; v++) include(v);
  const auto renamed = [&](int literal) { return 2 * index[variable_of(literal)] + (literal & 1); };
  for (const auto [first, second] : cnf.clauses) {
    pieces[piece_of[variable_of(first)]].cnf.clauses.push_back({renamed(first), renamed(second)});
  }
  return pieces;
}

}  // namespace sharp2sat
