#include "symmetry/colours.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "runtime/random.hpp"

namespace sharp2sat {
namespace {

// The number of different hashes, unless one of them is 0.
std::size_t distinct(const std::vector<std::uint64_t>& hashes) {
  std::vector<std::uint64_t> slots(std::bit_ceil(2 * hashes.size() + 1));
  std::size_t found = 0;
  for (const std::uint64_t hash : hashes) {
    std::size_t i = hash;
    while (slots[i &= slots.size() - 1] && slots[i] != hash) i++;
    found += !slots[i], slots[i] = hash;
  }
  return found;
}

}  // namespace

Refined refine(const Cnf& cnf, std::span<const int> colours, int rounds, Watch& watch) {
  const int literals = 2 * cnf.variables;
  std::vector<std::uint64_t> hashes(literals), sums(literals);
  for (int x = 0; x < literals; x++) hashes[x] = mix(colours.empty() ? 0 : colours[x]);
  for (std::size_t before = 0; rounds--; watch.check()) {
    for (int x = 0; x < literals; x++) sums[x] = 3 * mix(hashes[x]) + mix(~hashes[negation(x)]);
    for (const auto [first, second] : cnf.clauses) {
      sums[negation(first)] += hashes[second], sums[negation(second)] += hashes[first];
    }
    for (int x = 0; x < literals; x++) hashes[x] = mix(sums[x]);
    if (const std::size_t now = distinct(hashes); std::exchange(before, now) == now) break;
  }
  Refined refined{{}, 0};
  sums = hashes;
  std::ranges::sort(sums);
  sums.erase(std::unique(sums.begin(), sums.end()), sums.end());
  for (const std::uint64_t hash : hashes) {
    refined.colours.push_back(int(std::ranges::lower_bound(sums, hash) - sums.begin()));
    refined.signature += hash;
  }
  return refined;
}

}  // namespace sharp2sat
