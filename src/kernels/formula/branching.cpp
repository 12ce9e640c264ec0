#include "formula/branching.hpp"

#include <algorithm>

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

std::optional<Piece> rest(const Cnf& cnf, int literal) {
  const Graph implied = cnf.implications();
  Propagator propagator(implied);
  std::vector<int> name(cnf.variables);
  for (const int forced : propagator.closure(literal, [](int) { return true; })) {
    name[variable_of(forced)] = -1;
  }
  if (propagator.failed()) return std::nullopt;
  Piece piece;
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
