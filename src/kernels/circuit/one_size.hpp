// Each literal's total among the models of one size, at about three times the polynomial's cost.
//
// A polynomial is an integer whose digits are its coefficients. A gate of degree m meets only the
// m + 1 coefficients of its derivative that end at the wanted size, so the others are dropped.
#pragma once

#include "circuit/circuit.hpp"

namespace sharp2sat {

// Of the models. If there are none, the least size is above the most.
struct SizeRange {
  std::int64_t least, most;
  double limbs;     // Of all gates' polynomials together.
  double products;  // Of limbs, in making those. It is a rough figure.
};

// Each literal adds so much to a model's size, or has -1 if it is ruled out.
SizeRange size_range(const Circuit& circuit, std::span<const int> sizes, double digit_limbs,
                     Watch& watch);

// No weight may be negative. `others` is the polynomial of what lies outside the circuit, and a
// digit of so many bits must hold any coefficient of the whole.
std::vector<Integer> totals_of_size(const Circuit& circuit, const Weights<Integer>& weights,
                                    const Integer& others, std::size_t digit_bits, std::size_t size,
                                    Watch& watch);

}  // namespace sharp2sat
