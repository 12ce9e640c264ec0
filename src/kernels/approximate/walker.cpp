#include "approximate/walker.hpp"

#include <algorithm>
#include <queue>

namespace sharp2sat {

Field::Field(const Cnf& cnf, std::vector<double> given, Watch& watch)
    : implied(cnf.implications()), weights(std::move(given)), guess(implied.size(), 0.5) {
  settle_guesses(watch);
}

Field::Field(const Field& other, const Model& model, Watch& watch) : Field(other) {
  for (const int x : model.literals) {
    guess[x] = 1;
    guess[negation(x)] = 0;
  }
  settle_guesses(watch);
}

// Damped iteration of the mean-field equations, which ends near the closest fixed point.
void Field::settle_guesses(Watch& watch) {
  constexpr int kRounds = 60;
  constexpr double kStep = 0.15, kLeast = 1e-9;
  for (int round = 0; round < kRounds; round++, watch.check()) {
    for (int v = 0; v < variables(); v++) {
      double sides[2];
      for (const int value : {0, 1}) {
        sides[value] = weights[2 * v + value];
        for (const int y : implied[2 * v + value])
          sides[value] = std::max(sides[value] * guess[y], 1e-200);
      }
      const double fresh =
          std::clamp((sides[1] + 1e-300) / (sides[0] + sides[1] + 2e-300), kLeast, 1 - kLeast);
      guess[2 * v + 1] += kStep * (fresh - guess[2 * v + 1]), guess[2 * v] = 1 - guess[2 * v + 1];
    }
  }
  for (int x = 0; x < implied.size(); x++) {
    std::ranges::stable_sort(implied.editable(x), {}, [&](int y) { return -guess[y]; });
  }
}

std::vector<int> hubs_first(const Field& field, std::span<const int> chosen) {
  std::vector<int> degree(field.variables()), order;
  for (int x = 0; x < field.implied.size(); x++)
    degree[variable_of(x)] += int(field.implied[x].size());
  std::priority_queue<std::pair<int, int>> waiting;
  for (const int v : chosen) waiting.emplace(degree.at(v), v);
  while (!waiting.empty()) {
    const auto [known, v] = waiting.top();
    waiting.pop();
    if (known != degree[v]) {
      waiting.emplace(degree[v], v);
      continue;
    }
    order.push_back(v);
    for (const int x : {2 * v, 2 * v + 1}) {
      for (const int y : field.implied[x]) degree[variable_of(y)]--;
    }
  }
  return order;
}

}  // namespace sharp2sat
