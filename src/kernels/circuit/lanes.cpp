#include "circuit/lanes.hpp"

#include "numbers/lanes.hpp"

namespace sharp2sat {

std::vector<LaneWeights::Row> totals_in_lanes(const Circuit& circuit, const LaneWeights& weights,
                                              Watch& watch) {
  const std::size_t width = weights.width(), inputs = circuit.inputs();
  std::vector<std::uint32_t> rows(2 * width * circuit.gates());
  const auto value = [&](std::size_t gate) { return rows.data() + 2 * width * gate; };
  const auto derivative = [&](std::size_t gate) { return value(gate) + width; };
  std::ranges::copy(weights.one, value(1));
  for (std::size_t gate = 2; gate < inputs; gate++)
    std::ranges::copy(weights[int(gate - 2)], value(gate));
  std::ranges::copy(weights.one, derivative(circuit.output));

  std::vector<LaneWeights::Row> totals(inputs - 2, LaneWeights::Row(width));
  with_lanes(weights.primes, weights.inverses, [&](const auto& ring) {
    for (std::size_t gate = inputs; gate < circuit.gates(); gate++) {
      if (gate % 256 == 0) watch.check();
      const auto [x, is_sum, y] = circuit.operations[gate - inputs];
      if (is_sum) {
        ring.add(value(gate), value(x)), ring.add(value(gate), value(y));
      } else {
        ring.multiply(value(gate), value(x), value(y));
      }
    }
    for (std::size_t gate = circuit.gates(); gate-- > inputs;) {
      if (gate % 256 == 0) watch.check();
      const auto [x, is_sum, y] = circuit.operations[gate - inputs];
      if (is_sum) {
        ring.add(derivative(x), derivative(gate)), ring.add(derivative(y), derivative(gate));
      } else {
        ring.add_product(derivative(x), derivative(gate), value(y));
        ring.add_product(derivative(y), derivative(gate), value(x));
      }
    }
    for (std::size_t gate = 2; gate < inputs; gate++)
      ring.multiply(totals[gate - 2].data(), derivative(gate), value(gate));
  });
  return totals;
}

}  // namespace sharp2sat
