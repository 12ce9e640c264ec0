// Maps between formulas, given as the image of each literal: their exact test, and their orbits.
#pragma once

#include "formula/cnf.hpp"

namespace sharp2sat {

// Whether `image` is a bijection of literals that keeps negation, and maps the one formula's
// implications onto the other's.
bool maps_onto(const Graph& source, const Graph& target, std::span<const int> image);

// A permutation of a graph's vertices, as one of literals. The first vertices stand for `literals`.
std::vector<int> on_literals(std::span<const int> permutation, std::span<const int> literals,
                             int variables);

// Each orbit is listed breadth first, so that one generator gives its cycles.
std::vector<std::vector<int>> orbits(int points, std::span<const std::span<const int>> generators);

}  // namespace sharp2sat
