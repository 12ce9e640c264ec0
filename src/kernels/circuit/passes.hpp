// Forward and reverse passes over a circuit.
#pragma once

#include "circuit/circuit.hpp"
#include "numbers/choices.hpp"
#include "numbers/levels.hpp"

namespace sharp2sat {

template <class Number>
HugeVector<Number> evaluate(const Circuit& circuit, const Weights<Number>& weights, Watch& watch) {
  HugeVector<Number> values{0, 1};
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
  HugeVector<Number> values = evaluate(circuit, weights, watch), derivatives(values.size());
  derivatives[circuit.output] = 1;
  for (std::size_t gate = values.size(); gate-- > circuit.inputs();) {
    if (gate % 256 == 0) watch.check();
    const auto [x, is_sum, y] = circuit.operations[gate - circuit.inputs()];
    const Number derivative = std::move(derivatives[gate]);
    derivatives[x] = derivatives[x] + (is_sum ? derivative : derivative * values[y]);
    derivatives[y] = derivatives[y] + (is_sum ? derivative : derivative * values[x]);
  }
  std::vector<Number> totals;
  for (std::size_t gate = 2; gate < circuit.inputs(); gate++)
    totals.push_back(derivatives[gate] * values[gate]);
  return totals;
}

template <class Score>
std::vector<Best<Score>> best_levels(const Circuit& circuit,
                                     const std::vector<Best<Score>>& weights, std::size_t levels,
                                     Watch& watch) {
  HugeVector<Best<Score>> values(circuit.gates() * levels);
  const auto row = [&](std::size_t gate) {
    return std::span(values).subspan(gate * levels, levels);
  };
  const Best<Score> one = row(1)[0] = 1;
  for (std::size_t literal = 0; literal < weights.size(); literal++)
    row(2 + literal)[0] = weights[literal];
  std::size_t gate = circuit.inputs();
  for (const auto [x, is_sum, y] : circuit.operations) {
    if (gate % 256 == 0) watch.check();
    if (is_sum) add_levels<Best<Score>>(row(gate), one, row(x), row(1));
    add_levels<Best<Score>>(row(gate++), one, row(y), row(is_sum ? 1 : x));
  }
  return {row(circuit.output).begin(), row(circuit.output).end()};
}

template <class Number, class Choose>
Drawn<Number> draw(const Circuit& circuit, const Weights<Number>& weights, std::size_t models,
                   Choose choose, Watch& watch) {
  const HugeVector<Number> values = evaluate(circuit, weights, watch);
  const std::size_t n = circuit.variables;
  Drawn<Number> drawn{std::vector<char>(models * n), values[circuit.output]};
  std::vector<std::pair<std::uint32_t, typename Choose::Goal>> open;
  for (std::size_t m = 0, steps = 0; m < models && !drawn.total.is_zero(); m++) {
    for (open.emplace_back(circuit.output, choose.goal(m)); !open.empty();) {
      auto [gate, goal] = open.back();
      open.pop_back();
      while (gate >= circuit.inputs()) {
        watch.tick(16 * steps++ + 15);
        const auto [x, is_sum, y] = circuit.operations[gate - circuit.inputs()];
        if (is_sum) {
          const Number terms[] = {values[x], values[y]};
          gate = choose.pick(std::span<const Number>(terms), values[gate], goal) ? y : x;
        } else {
          open.emplace_back(y, choose.split(values[x], values[y], goal)), gate = x;
        }
      }
      if (gate > 1 && gate % 2) drawn.values[m * n + gate / 2 - 1] = 1;
    }
  }
  return drawn;
}

}  // namespace sharp2sat
