#include "networks/cliques.hpp"

#include <mutex>

#include "runtime/team.hpp"

namespace sharp2sat {
namespace {

constexpr int kChunk = 64, kEdgesPerThread = 4096;

// Counts by size, of sets of up to 64 vertices. None passes C(64, 32), which fits a word.
struct Sizes {
  Sizes() = default;
  Sizes(const Sizes& other) { *this = other; }
  Sizes& operator=(const Sizes& other) {
    length = other.length;
    for (int k = 0; k < length; k++) counts[k] = other.counts[k];
    return *this;
  }

  friend Sizes operator+(const Sizes& x, const Sizes& y) {
    Sizes sum = x.length < y.length ? y : x;
    const Sizes& shorter = x.length < y.length ? x : y;
    for (int k = 0; k < shorter.length; k++) sum.counts[k] += shorter.counts[k];
    return sum;
  }

  friend Sizes operator*(const Sizes& x, const Sizes& y) {
    Sizes product;
    product.length = x.length + y.length - 1;
    std::fill_n(product.counts, product.length, 0);
    for (int i = 0; i < x.length; i++) {
      for (int j = 0; j < y.length; j++) product.counts[i + j] += x.counts[i] * y.counts[j];
    }
    return product;
  }

  int length;
  Word counts[65];
};

struct BySize {
  using Number = Sizes;

  Sizes one() const {
    Sizes x;
    x.length = 1, x.counts[0] = 1;
    return x;
  }
  Sizes with(int, const Sizes& x) const {
    Sizes shifted;
    shifted.length = x.length + 1, shifted.counts[0] = 0;
    for (int k = 0; k < x.length; k++) shifted.counts[k + 1] = x.counts[k];
    return shifted;
  }
  const Sizes& without(int, const Sizes& x) const { return x; }
};

// Wider neighbourhoods keep their counts in one integer, with so many limbs for each size.
struct Packed {
  using Number = Integer;

  Integer pack(std::span<const Word> counts) const {
    std::vector<Limb> all(counts.size() * limbs);
    for (std::size_t k = 0; k < counts.size(); k++) all[k * limbs] = counts[k];
    return Integer(all, false);
  }
  Integer with(int, const Integer& x) const { return shift * x; }
  const Integer& without(int, const Integer& x) const { return x; }

  std::size_t limbs;
  Integer shift = pack(std::vector<Word>{0, 1});
};

}  // namespace

int clique_bound(const Graph& later) {
  std::size_t most = 0;
  for (int v = 0; v < later.size(); v++) most = std::max(most, later[v].size());
  return int(most) + 1;
}

std::vector<Integer> cliques_by_size(const Graph& later, std::span<const int> allowed, int threads,
                                     Watch& watch) {
  const auto is_allowed = [&](int v) { return allowed.empty() || allowed[v]; };
  const BySize by_size;
  const Packed packed{std::size_t(clique_bound(later)) / 64 + 2};
  const auto narrow = [&](const int* vertices, const Word* apart, Word set) {
    return NarrowCliques<BySize>{by_size, watch, vertices, apart}.count(set);
  };
  const auto narrow_packed = [&](const int* vertices, const Word* apart, Word set) {
    const Sizes sizes = narrow(vertices, apart, set);
    return packed.pack({sizes.counts, std::size_t(sizes.length)});
  };
  Integer total = 1;
  std::mutex mutex;
  std::atomic<int> next = 0;
  Team team(std::min(threads, int(later.items() / kEdgesPerThread) + 1), watch);
  team.run(team.size(), [&](std::size_t) {
    Neighbourhood around(later);
    Integer wide;
    DoubleLimb sums[65] = {};
    for (int start; (start = next.fetch_add(kChunk)) < later.size(); watch.check(kChunk)) {
      for (int v = start; v < std::min(start + kChunk, later.size()); v++) {
        if (!is_allowed(v)) continue;
        around.gather(v, is_allowed);
        if (const std::size_t n = around.vertices.size(); n <= 64) {
          const Sizes own =
              narrow(around.vertices.data(), around.apart.data(), around.first_bits(n));
          for (int k = 0; k < own.length; k++) sums[k] += own.counts[k];
        } else {
          wide = wide + around.count(packed, narrow_packed, watch);
        }
      }
    }
    std::vector<Limb> limbs(65 * packed.limbs);
    for (std::size_t k = 0; k < 65; k++) {
      limbs[k * packed.limbs] = Limb(sums[k]), limbs[k * packed.limbs + 1] = Limb(sums[k] >> 64);
    }
    const std::lock_guard lock(mutex);
    total = total + packed.shift * (wide + Integer(limbs, false));
  });
  std::vector<Integer> counts;
  Limb spare;
  for (Limbs left = total.magnitude(spare); !left.empty();) {
    const std::size_t own = std::min(packed.limbs, left.size());
    counts.emplace_back(left.first(own), false), left = left.subspan(own);
  }
  return counts;
}

}  // namespace sharp2sat
