#include "circuit/lanes.hpp"

#include "numbers/lanes.hpp"

namespace sharp2sat {
namespace {

using LaneVector = std::array<std::uint32_t, kLanes>;

struct LaneGate {
  LaneVector value, derivative;
};

// The inputs' values are set, and their derivatives are zero.
template <class Ring>
void both_passes_in_lanes(const Circuit& circuit, const Ring& ring, std::span<LaneGate> gates,
                          Watch& watch) {
  const std::size_t inputs = circuit.inputs();
  for (std::size_t gate = inputs; gate < gates.size(); gate++) {
    if (gate % 256 == 0) watch.check();
    const auto [x, is_sum, y] = circuit.operations[gate - inputs];
    LaneGate& own = gates[gate] = {gates[x].value, {}};
    if (is_sum) {
      ring.add(own.value.data(), gates[y].value.data());
    } else {
      ring.multiply(own.value.data(), own.value.data(), gates[y].value.data());
    }
  }
  gates[circuit.output].derivative = gates[1].value;
  for (std::size_t gate = gates.size(); gate-- > inputs;) {
    if (gate % 256 == 0) watch.check();
    const auto [x, is_sum, y] = circuit.operations[gate - inputs];
    LaneVector by_x = gates[gate].derivative, by_y = by_x;
    if (!is_sum) {
      ring.multiply(by_x.data(), by_x.data(), gates[y].value.data());
      ring.multiply(by_y.data(), by_y.data(), gates[x].value.data());
    }
    ring.add(gates[x].derivative.data(), by_x.data());
    ring.add(gates[y].derivative.data(), by_y.data());
  }
}

}  // namespace

std::vector<LaneWeights::Row> totals_in_lanes(const Circuit& circuit, const LaneWeights& weights,
                                              Watch& watch) {
  HugeVector<LaneGate> gates(circuit.gates());
  std::vector<LaneWeights::Row> totals(weights.literals(), LaneWeights::Row(weights.width()));
  for (std::size_t first = 0; first < weights.width(); first += kLanes) {
    const auto own = [&](const LaneWeights::Row& row) {
      return std::span(row).subspan(first, kLanes);
    };
    std::fill_n(gates.begin(), circuit.inputs(), LaneGate());
    std::ranges::copy(own(weights.one), gates[1].value.begin());
    for (std::size_t x = 0; x < totals.size(); x++)
      std::ranges::copy(own(weights[int(x)]), gates[2 + x].value.begin());
    with_lanes(own(weights.primes), own(weights.inverses), [&](auto ring) {
      ring.width = kLanes;  // So that the compiler knows it.
      both_passes_in_lanes(circuit, ring, gates, watch);
      for (std::size_t x = 0; x < totals.size(); x++) {
        const auto& [value, derivative] = gates[2 + x];
        ring.multiply(totals[x].data() + first, value.data(), derivative.data());
      }
    });
  }
  return totals;
}

}  // namespace sharp2sat
