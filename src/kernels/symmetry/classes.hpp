// The assignments of a block of variables, up to a group that maps the block to itself.
#pragma once

#include <optional>

#include "formula/cnf.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

constexpr int kLargestBlock = 127;

struct Survey {
  double states;           // An estimate of the block's assignments.
  std::vector<int> cubes;  // End to end: one that settles little, then samples.
};

Survey survey_block(const Cnf& cnf, std::span<const int> block, int samples);

struct Classes {
  std::vector<int> cubes;      // One assignment of each class, a literal for each variable.
  std::vector<int> multiples;  // The assignments in each class.
};

// Generators give each literal's image. Assignments that fail by propagation are left out. Absent
// if more than `most_states` are left, or more than `most_classes`.
std::optional<Classes> classes_of(const Cnf& cnf, std::span<const int> block,
                                  std::span<const std::span<const int>> generators,
                                  std::size_t most_states, std::size_t most_classes, Watch& watch);

}  // namespace sharp2sat
