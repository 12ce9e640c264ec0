// Forward and reverse passes over a circuit.
#pragma once

#include "circuit/circuit.hpp"

namespace sharp2sat {

template <class Number>
std::vector<Number> evaluate(const Circuit& circuit, const Weights<Number>& weights, Watch& watch) {
  std::vector<Number> values{0, 1};
  values.reserve(circuit.gates());
  for (int literal = 0; literal < 2 * circuit.variables; literal++)
    values.push_back(weights[literal]);
  for (const auto [x, is_sum, y] : circuit.operations) {
    if (values.size() % 256 == 0) watch.check();
    values.push_back(is_sum ? values[x] + values[y] : values[x] * values[y]);
  }
  return values;
}

// For each literal, the weight of the models that hold it. The count is linear in each weight, so
// this is the weight times the derivative.
template <class Number>
std::vector<Number> literal_totals(const Circuit& circuit, const Weights<Number>& weights,
                                   Watch& watch) {
  std::vector<Number> values = evaluate(circuit, weights, watch), slopes(values.size());
  slopes[circuit.output] = 1;
  for (std::size_t gate = values.size(); gate-- > circuit.inputs();) {
    if (gate % 256 == 0) watch.check();
    const auto [x, is_sum, y] = circuit.operations[gate - circuit.inputs()];
    const Number slope = std::move(slopes[gate]);
    slopes[x] = slopes[x] + (is_sum ? slope : slope * values[y]);
    slopes[y] = slopes[y] + (is_sum ? slope : slope * values[x]);
  }
  std::vector<Number> totals;
  for (std::size_t gate = 2; gate < circuit.inputs(); gate++)
    totals.push_back(slopes[gate] * values[gate]);
  return totals;
}

// A model takes both factors of a product and one term of a sum. One sweep carries 64 models.
template <class Number, class Choose>
Drawn<Number> draw(const Circuit& circuit, const Weights<Number>& weights, std::size_t models,
                   Choose choose, Watch& watch) {
  const std::vector<Number> values = evaluate(circuit, weights, watch);
  const std::size_t n = circuit.variables;
  Drawn<Number> drawn{std::vector<char>(models * n), values[circuit.output]};
  std::vector<std::uint64_t> users(values.size());
  for (std::size_t first = 0; first < models; first += 64) {
    watch.check();
    const std::size_t count = std::min<std::size_t>(64, models - first);
    users[circuit.output] = ~std::uint64_t(0) >> (64 - count);
    for (std::size_t gate = values.size(); gate-- > circuit.inputs();) {
      watch.tick(gate);
      const std::uint64_t here = std::exchange(users[gate], 0);
      if (!here) continue;
      const auto [x, is_sum, y] = circuit.operations[gate - circuit.inputs()];
      if (!is_sum) {
        users[x] |= here, users[y] |= here;
        continue;
      }
      const Number terms[] = {values[x], values[y]};
      std::uint64_t second = 0;
      for (std::uint64_t rest = here; rest; rest &= rest - 1) {
        second |=
            rest & -rest & -std::uint64_t(choose(std::span<const Number>(terms), values[gate]));
      }
      users[x] |= here & ~second, users[y] |= second;
    }
    for (std::size_t i = 0; i < count; i++) {
      for (std::size_t v = 0; v < n; v++)
        drawn.values[(first + i) * n + v] = users[3 + 2 * v] >> i & 1;
    }
    std::fill_n(users.begin(), circuit.inputs(), 0);
  }
  return drawn;
}

}  // namespace sharp2sat
