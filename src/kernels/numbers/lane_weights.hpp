// What a run in lanes begins and ends with: the literals' weights as rows of residues, and
// integers from such rows.
#pragma once

#include <vector>

#include "numbers/integer.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

// `LaneInput` in `_engines/lanes.py` explains the fields.
struct LaneInput {
  std::vector<int> primes;
  std::vector<std::vector<Integer>> bases;
  std::vector<Integer> weights;
  std::vector<int> places, points, sizes;
};

class LaneWeights {
 public:
  using Row = std::vector<std::uint32_t>;  // In Montgomery form, and padded to whole vectors.

  LaneWeights(const LaneInput& input, Watch& watch);

  std::size_t width() const { return primes.size(); }
  std::size_t literals() const { return input_.places.size(); }
  const Row& operator[](int literal) const { return rows_[input_.places[literal]]; }

  // For each basis and each row: the sum of that basis's lanes, each times its number.
  std::vector<std::vector<Integer>> combined(std::span<const Row> rows, Watch& watch) const;

  Row primes, inverses, one;

 private:
  const LaneInput& input_;
  std::vector<Row> rows_;
};

}  // namespace sharp2sat
