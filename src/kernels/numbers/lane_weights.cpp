#include "numbers/lane_weights.hpp"

#include "numbers/lanes.hpp"

namespace sharp2sat {
namespace {

std::uint32_t times_power(const Residues<std::uint32_t>& ring, std::uint32_t factor,
                          std::uint32_t base, int exponent) {
  for (; exponent; exponent /= 2, base = ring.multiply(base, base)) {
    if (exponent % 2) factor = ring.multiply(factor, base);
  }
  return factor;
}

}  // namespace

LaneWeights::LaneWeights(const LaneInput& input, Watch& watch)
    : primes(input.primes.begin(), input.primes.end()), input_(input), rows_(input.weights.size()) {
  while (primes.size() % kLanes) primes.push_back(primes.back());
  for (Row& row : rows_) row.reserve(width());
  for (std::size_t lane = 0; lane < width(); lane++) {
    watch.check();
    const Residues ring(primes[lane]);
    inverses.push_back(ring.inverse()), one.push_back(ring.one());
    const bool has_point = lane < input.points.size();
    const std::uint32_t point = has_point ? ring.encode(Limb(input.points[lane])) : 0;
    for (std::size_t w = 0; w < rows_.size(); w++) {
      const std::uint32_t weight = ring.encode(input.weights[w]);
      rows_[w].push_back(has_point ? times_power(ring, weight, point, input.sizes[w]) : weight);
    }
  }
}

std::vector<std::vector<Integer>> LaneWeights::combined(std::span<const Row> rows,
                                                        Watch& watch) const {
  std::vector<std::vector<Integer>> by_basis;
  std::size_t first_lane = 0;
  for (const std::vector<Integer>& basis : input_.bases) {
    std::size_t bits = 0;
    for (const Integer& number : basis) bits = std::max(bits, number.bits());
    std::vector<Integer>& sums = by_basis.emplace_back();
    for (const Row& row : rows) {
      watch.check();
      std::vector<Limb> sum(bits / 64 + 3);
      for (std::size_t i = 0; i < basis.size(); i++) {
        Limb spare;
        const std::size_t lane = first_lane + i;
        const Limb residue = Residues(primes[lane], inverses[lane]).decode(row[lane]);
        add_product_to(sum, basis[i].magnitude(spare), {&residue, 1});
      }
      sums.emplace_back(sum, false);
    }
    first_lane += basis.size();
  }
  return by_basis;
}

}  // namespace sharp2sat
