// The cliques among one vertex's later neighbours. They are the independent sets of a small
// complement, which is sparse where cliques are many, and falls into components.
#pragma once

#include <algorithm>
#include <bit>
#include <utility>

#include "networks/network.hpp"

namespace sharp2sat {

using Word = std::uint64_t;

// Without a call into the compiler's library, which a portable build would make.
inline int size_of(Word x) {
  x -= x >> 1 & 0x5555555555555555;
  x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
  return int(((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

// An algebra has a Number, and these: `one()`, `with(vertex, x)` for x times the vertex's weight,
// `without(count, x)` for x times the weight of so many absent vertices, and + and *.

// At most 64 vertices, so that a set is one word.
template <class Algebra>
struct NarrowCliques {
  using Number = typename Algebra::Number;

  Number count(Word set) {
    Word lone = 0, first = 0;
    Number result = algebra.one();
    for (Word left = set, part; left; left &= ~part) {
      part = left & -left;
      for (Word open = part; open && part != left;) {
        const Word fresh = apart[std::countr_zero(open)] & left & ~part;
        part |= fresh, open = (open & (open - 1)) | fresh;
      }
      if (!(part & (part - 1))) {
        lone |= part;
      } else {
        result = std::exchange(first, part) ? result * connected(part) : connected(part);
      }
    }
    for (; lone; lone &= lone - 1) {
      result = algebra.without(1, result) + algebra.with(vertices[std::countr_zero(lone)], result);
    }
    return result;
  }

  // Vertices that are adjacent to no other are taken together. Failing those, it branches.
  Number connected(Word set) {
    watch.tick(steps++);
    const int size = size_of(set);
    int pivot = 0, most = 0;
    Word alone = 0;
    for (Word left = set; left; left &= left - 1) {
      const int v = std::countr_zero(left), degree = size_of(apart[v] & set);
      alone |= Word(degree == size - 1) << v;
      if (degree > most) most = degree, pivot = v;
    }
    if (!alone) {
      const Word others = set & ~(Word(1) << pivot);
      const Number taken = algebra.without(most, count(others & ~apart[pivot]));
      return algebra.without(1, count(others)) + algebra.with(vertices[pivot], taken);
    }
    Number result = algebra.without(size_of(alone), count(set & ~alone));
    for (const Number empty = algebra.without(size - 1, algebra.one()); alone; alone &= alone - 1) {
      result = result + algebra.with(vertices[std::countr_zero(alone)], empty);
    }
    return result;
  }

  const Algebra& algebra;
  Watch& watch;
  const int* vertices;
  const Word* apart;  // By vertex: the others that are not its neighbours.
  std::uint64_t steps = 0;
};

class Neighbourhood {
 public:
  using Set = std::vector<int>;  // Of places in `vertices`.

  explicit Neighbourhood(const Graph& later) : later_(later), place_(later.size(), -1) {}

  template <class Allowed>
  void gather(int first, Allowed allowed) {
    vertices.clear();
    for (const int v : later_[first]) {
      if (allowed(v)) place_[v] = int(vertices.size()), vertices.push_back(v);
    }
    const std::size_t n = vertices.size();
    words_ = (n + 63) / 64;
    apart.assign(n * words_, ~Word(0));
    const auto join = [&](std::size_t i, std::size_t j) {
      apart[i * words_ + j / 64] &= ~(Word(1) << j % 64);
    };
    for (std::size_t i = 0; i < n; i++) {
      join(i, i);
      for (const int u : later_[vertices[i]]) {
        if (const int j = place_[u]; j >= 0) join(i, j), join(j, i);
      }
    }
    for (const int v : vertices) place_[v] = -1;
  }

  // narrow(vertices, apart, set) counts up to 64 vertices.
  template <class Algebra, class Narrow>
  auto count(const Algebra& algebra, Narrow narrow, Watch& watch) const {
    Set all(vertices.size());
    std::iota(all.begin(), all.end(), 0);
    return count(std::move(all), algebra, narrow, watch, 0);
  }

  static Word first_bits(std::size_t n) { return n ? ~Word(0) >> (64 - n) : 0; }

  std::vector<int> vertices;
  std::vector<Word> apart;  // A row for each.

 private:
  bool are_apart(int i, int j) const { return apart[i * words_ + j / 64] >> j % 64 & 1; }

  template <class Algebra, class Narrow>
  typename Algebra::Number count(Set set, const Algebra& algebra, Narrow narrow, Watch& watch,
                                 unsigned depth) const {
    watch.check();
    if (set.size() <= 64) {
      int own[64];
      Word rows[64] = {};
      for (std::size_t i = 0; i < set.size(); i++) {
        own[i] = vertices[set[i]];
        for (std::size_t j = 0; j < set.size(); j++)
          rows[i] |= Word(are_apart(set[i], set[j])) << j;
      }
      return narrow(own, rows, first_bits(set.size()));
    }
    const auto below = [&](Set part) {
      return watch.descend(
          depth, [&] { return count(std::move(part), algebra, narrow, watch, depth + 1); });
    };
    Set part{set.back()}, others(set.begin(), set.end() - 1);
    for (std::size_t i = 0; i < part.size() && !others.empty(); i++) {
      const auto reached =
          std::ranges::partition(others, [&](int v) { return !are_apart(part[i], v); });
      part.insert(part.end(), reached.begin(), reached.end());
      others.erase(reached.begin(), reached.end());
    }
    if (!others.empty()) return below(part) * below(others);
    std::vector<Word> mask(words_);
    for (const int v : set) mask[v / 64] |= Word(1) << v % 64;
    const auto degree = [&](int v) {
      int sum = 0;
      for (std::size_t w = 0; w < words_; w++) sum += size_of(apart[v * words_ + w] & mask[w]);
      return sum;
    };
    const int pivot = std::ranges::max(set, {}, degree);
    std::erase(set, pivot);
    Set near = set;
    const int far = int(std::erase_if(near, [&](int v) { return are_apart(pivot, v); }));
    const auto taken = algebra.with(vertices[pivot], algebra.without(far, below(near)));
    return algebra.without(1, below(set)) + taken;
  }

  const Graph& later_;
  std::vector<int> place_;
  std::size_t words_ = 0;
};

}  // namespace sharp2sat
