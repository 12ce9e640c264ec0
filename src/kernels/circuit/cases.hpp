// Evaluates a circuit under many cases of weights, each in a vector lane of doubles.
#pragma once

#include "circuit/circuit.hpp"

namespace sharp2sat {

// `logarithms` has a row for each case, with the natural logarithm of each literal's weight. The
// result has a row for each case too: each literal's probability, then the logarithm of the count.
// Where the count is 0, the probabilities are not numbers.
std::vector<double> evaluate_cases(const Circuit& circuit, std::span<const double> logarithms,
                                   int threads, std::size_t bytes, Watch& watch);

}  // namespace sharp2sat
