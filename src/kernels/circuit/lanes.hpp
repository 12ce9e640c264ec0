// The passes over a circuit in residues, one vector of lanes at a time. However long the exact
// numbers are, a gate takes two vectors.
#pragma once

#include "circuit/circuit.hpp"
#include "numbers/lane_weights.hpp"

namespace sharp2sat {

// As `literal_totals`.
std::vector<LaneWeights::Row> totals_in_lanes(const Circuit& circuit, const LaneWeights& weights,
                                              Watch& watch);

}  // namespace sharp2sat
