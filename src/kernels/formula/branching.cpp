#include "formula/branching.hpp"

#include <algorithm>
#include <utility>

#include "formula/propagator.hpp"

namespace sharp2sat {

int pivot(const Cnf& cnf, std::span<const double> worth) {
  // Following chains from every variable would be quadratic, so one clause's reach selects first.
  constexpr std::size_t kCandidates = 200;
  const Graph implied = cnf.implications();
  const auto sum = [&](std::span<const int> literals) {
    double total = 0;
    for (const int literal : literals) total += worth[variable_of(literal)];
    return total;
  };
  std::vector<std::pair<double, int>> ranked;
  for (int v = 0; v < cnf.variables; v++) {
    ranked.emplace_back((worth[v] + sum(implied[2 * v])) * (worth[v] + sum(implied[2 * v + 1])), v);
  }
  std::sort(ranked.rbegin(), ranked.rend());
  ranked.resize(std::min(ranked.size(), kCandidates));
  Propagator propagator(implied);
  const auto settled = [&](int literal) {
    return sum(propagator.closure(literal, [](int) { return true; }));
  };
  for (auto& [gain, v] : ranked) gain = settled(2 * v), gain *= settled(2 * v + 1);
  return ranked.empty() ? -1 : std::ranges::max(ranked).second;
}

std::vector<std::vector<int>> cliques_at(const Cnf& cnf, int literal, int most) {
  const Graph implied = cnf.implications();
  std::vector<std::vector<int>> cliques;
  std::vector<char> covered(implied.size());
  for (const int start : implied[literal]) {
    if (int(cliques.size()) == most) break;
    if (covered[negation(start)]) continue;
    std::vector<int>& clique = cliques.emplace_back();
    std::vector<std::size_t> excluded_by(implied.size());  // So many of the first members.
    const auto add = [&](int member) {
      for (const int y : implied[member]) {
        excluded_by[negation(y)] += excluded_by[negation(y)] == clique.size();
      }
      clique.push_back(member), covered[member] = true;
    };
    add(literal), add(negation(start));
    for (const int y : implied[literal]) {
      if (excluded_by[negation(y)] == clique.size()) add(negation(y));
    }
  }
  return cliques;
}

std::optional<Residual> residual(const Cnf& cnf, std::span<const int> cube) {
  const Graph implied = cnf.implications();
  Residual piece;
  std::vector<char> holds(implied.size());
  const auto settle = [&](std::span<const int> literals) {
    for (const int x : literals) {
      if (!std::exchange(holds[x], true)) piece.settled.push_back(x);
    }
  };
  settle(cube);
  for (std::size_t i = 0; i < piece.settled.size(); i++) settle(implied[piece.settled[i]]);
  std::vector<int> name(cnf.variables);
  for (const int x : piece.settled) {
    if (holds[negation(x)]) return std::nullopt;
    name[variable_of(x)] = -1;
  }
  for (int v = 0; v < cnf.variables; v++) {
    if (name[v] >= 0) name[v] = piece.cnf.variables++, piece.variables.push_back(v);
  }
  const auto renamed = [&](int x) { return 2 * name[variable_of(x)] + (x & 1); };
  for (const auto [first, second] : cnf.clauses) {
    const Clause clause{renamed(first), renamed(second)};
    if (clause.first >= 0 && clause.second >= 0) piece.cnf.clauses.push_back(clause);
  }
  return piece;
}

}  // namespace sharp2sat
