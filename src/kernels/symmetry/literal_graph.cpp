#include "symmetry/literal_graph.hpp"

#include <algorithm>

namespace sharp2sat {
namespace {

constexpr std::size_t kLargeClique = 6, kStepsPerEdge = 16;

class Cliques {
 public:
  explicit Cliques(const Graph& graph)
      : graph_(graph), near_(graph.size(), -1), common_(graph.size()) {}

  // Empty if it would take long, as it does where most edges are in no such clique.
  std::vector<std::vector<int>> all() {
    std::vector<std::vector<int>> found;
    std::vector<std::vector<std::size_t>> found_at(graph_.size());
    std::vector<int> covered(graph_.size(), -1);
    for (int a = 0; a < graph_.size(); a++) {
      for (const int b : graph_[a]) near_[b] = a;
      for (const std::size_t known : found_at[a]) {
        for (const int b : found[known]) covered[b] = a;
      }
      for (const int b : graph_[a]) {
        if (b < a || covered[b] == a) continue;
        std::vector<int> clique = at_edge(a, b);
        if (steps_ > kStepsPerEdge * graph_.items()) return {};
        if (clique.size() < kLargeClique) continue;
        for (const int member : clique)
          covered[member] = a, found_at[member].push_back(found.size());
        found.push_back(std::move(clique));
      }
    }
    return found;
  }

 private:
  // The ends and those common neighbours that meet another, if they are a clique. It is maximal, so
  // that its other edges give the same one or none.
  std::vector<int> at_edge(int a, int b) {
    std::vector<int> common, clique{a, b};
    stamp_++, steps_ += graph_[b].size();
    for (const int c : graph_[b]) {
      if (near_[c] == a) common.push_back(c), common_[c] = stamp_;
    }
    if (common.size() + 2 < kLargeClique) return {};
    std::size_t degree = 0;
    for (const int c : common) {
      steps_ += graph_[c].size();
      const std::size_t own =
          std::ranges::count(graph_[c], stamp_, [&](int d) { return common_[d]; });
      if (!own) continue;
      if (degree && (own != degree || clique.size() == degree + 3)) return {};
      degree = own, clique.push_back(c);
    }
    return clique;
  }

  const Graph& graph_;
  std::vector<int> near_;
  std::vector<std::size_t> common_;
  std::size_t stamp_ = 0, steps_ = 0;
};

}  // namespace

LiteralGraph literal_graph(const Cnf& cnf) {
  LiteralGraph graph;
  std::vector<int> vertex_of(2 * std::size_t(cnf.variables), -1);
  for (const auto [first, second] : cnf.clauses) {
    for (const int x : {first, second}) {
      if (vertex_of[x] < 0) vertex_of[x] = int(graph.literals.size()), graph.literals.push_back(x);
    }
  }
  const Graph clauses(graph.literals.size(), [&](auto add) {
    for (const auto [x, y] : cnf.clauses)
      add(vertex_of[x], vertex_of[y]), add(vertex_of[y], vertex_of[x]);
  });
  graph.vertices = clauses.size();
  const auto join = [&](int a, int b) { graph.tails.push_back(a), graph.heads.push_back(b); };
  const auto cliques = Cliques(clauses).all();
  std::vector<std::vector<int>> cliques_of(clauses.size());
  for (std::size_t c = 0; c < cliques.size(); c++, graph.vertices++) {
    for (const int member : cliques[c])
      join(member, graph.vertices), cliques_of[member].push_back(int(c));
  }
  std::vector<int> covered(clauses.size(), -1);
  for (int a = 0; a < clauses.size(); a++) {
    for (const int c : cliques_of[a]) {
      for (const int b : cliques[c]) covered[b] = a;
    }
    for (const int b : clauses[a]) {
      if (a < b && covered[b] != a) join(a, b);
    }
  }
  for (int x = 0; x < 2 * cnf.variables; x += 2) {
    if (vertex_of[x] < 0 || vertex_of[x + 1] < 0) continue;
    join(vertex_of[x], graph.vertices), join(vertex_of[x + 1], graph.vertices++);
  }
  return graph;
}

}  // namespace sharp2sat
