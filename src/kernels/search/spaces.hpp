// Sets of free variables. What is left of a 2-CNF after propagation is the formula induced on its
// free variables, so such a set is a whole subproblem.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <tuple>

#include "formula/propagator.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/random.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

template <class Set>
struct Component {
  Set set;
  int size;
};

// Bitsets of a fixed width, with every literal's propagation worked out beforehand.
template <int kWords>
class DenseSpace {
 public:
  using Set = std::array<std::uint64_t, kWords>;

  DenseSpace(const Graph& implied, Watch& watch)
      : settled_(implied.size()),
        set_true_(implied.size()),
        near_(implied.size() / 2),
        adjacent_(implied.size() / 2),
        failed_(implied.size()) {
    std::vector<Set> set_false(implied.size());
    std::vector<char> known(implied.size());
    Propagator propagator(implied);
    // A closure is not followed past a literal whose own is known, but takes that in.
    for (const int literal : consequences_first(implied)) {
      watch.check();
      Set &trues = set_true_[literal], &falses = set_false[literal];
      for (const int forced : propagator.closure_up_to(literal, known)) {
        if (known[forced]) {
          trues = either(trues, set_true_[forced]);
          falses = either(falses, set_false[forced]);
        } else {
          insert(forced & 1 ? trues : falses, variable_of(forced));
        }
      }
      known[literal] = true;
      const int v = variable_of(literal);
      insert(all_, v);
      settled_[literal] = either(trues, falses);
      failed_[literal] = first(common(trues, falses)) >= 0;
      near_[v] = either(near_[v], settled_[literal]);
      for (const int next : implied[literal]) insert(adjacent_[v], variable_of(next));
    }
  }

  const Set& all() const { return all_; }
  static std::size_t heap_bytes(const Set&) { return 0; }

  static std::uint64_t hash(const Set& set) {
    std::uint64_t hash = 0;
    for (const std::uint64_t word : set) hash = mix(hash ^ word);
    return hash;
  }

  // Leaves in `rest` the variables of `set` that stay free. Returns false if the literal fails.
  bool assign(const Set& set, int literal, Set& rest) const {
    rest = without(set, settled_[literal]);
    return !failed_[literal];
  }

  template <class Visit>
  void each_forced(const Set& set, int literal, Visit visit) const {
    each_member(common(set, settled_[literal]),
                [&](int v) { visit(2 * v + (set_true_[literal][v / 64] >> v % 64 & 1)); });
  }

  // Calls single(v) for each variable without a neighbour, and visit(component) for the others.
  template <class Single, class Visit>
  void each_component(Set rest, Single single, Visit visit) const {
    for (int start; (start = first(rest)) >= 0;) {
      Set done{}, reached = common(near_[start], rest);
      insert(done, start);
      if (same(reached, done)) {
        single(start);
      } else {
        // In a dense formula the first wave or two reach everything.
        while (!same(reached, rest) && !same(reached, done)) {
          const Set wave = without(reached, done);
          done = reached;
          Lanes found = std::bit_cast<Lanes>(reached);
          each_member(wave, [&](int v) { found |= std::bit_cast<Lanes>(near_[v]); });
          reached = common(std::bit_cast<Set>(found), rest);
        }
        visit(Component<Set>{reached, count(reached)});
      }
      rest = without(rest, reached);
    }
  }

  // The same for the subtrees of a Guide.
  template <class Single, class Visit>
  void each_subtree(Set rest, std::span<const int> ends, Single single, Visit visit) const {
    for (int root; (root = first(rest)) >= 0;) {
      const int whole = ends[root] / 64;
      const std::uint64_t partial = (std::uint64_t(1) << ends[root] % 64) - 1;
      Set part;
      for (int w = 0; w < kWords; w++)
        part[w] = rest[w] & (w < whole ? ~0ull : w == whole ? partial : 0);
      rest = without(rest, part);
      const int size = count(part);
      size == 1 ? single(root) : visit(Component<Set>{part, size});
    }
  }

  static int first(const Set& set) {
    for (int w = 0; w < kWords; w++) {
      if (set[w]) return 64 * w + std::countr_zero(set[w]);
    }
    return -1;
  }

  static int count(const Set& set) {
    int members = 0;
    for (int w = 0; w < kWords; w++) members += std::popcount(set[w]);
    return members;
  }

  bool some_literal_fails() const { return std::ranges::count(failed_, true); }

  // For each literal of up to 64 variables, those that it settles, all renumbered from 0.
  void renumber(const Set& set, std::span<std::uint64_t> by_literal) const {
    const BitExtractor extract = extract_;
    int shifts[kWords];
    for (int w = 0, below = 0; w < kWords; below += std::popcount(set[w++])) shifts[w] = below % 64;
    auto next = by_literal.begin();
    each_member(set, [&](int v) {
      for (const int literal : {2 * v, 2 * v + 1}) {
        std::uint64_t settled = 0;
        for (int w = 0; w < kWords; w++) {
          settled |= extract(settled_[literal][w], set[w]) << shifts[w];
        }
        *next++ = settled;
      }
    });
  }

  // Of the variable to branch on, the literal that settles less. Only variables with three or more
  // neighbours count as settled, since removing the others breaks no further cycle.
  int pivot(const Component<Set>& component) const {
    // Larger sets occur only in dense formulas, where any variable settles most of the others.
    if (component.size > kRankedUpTo) {
      const int v = first(component.set);
      return 2 * v + (count(settled_[2 * v + 1]) < count(settled_[2 * v]));
    }
    Lanes once{}, twice{}, thrice{};
    each_member(component.set, [&](int v) {
      const Lanes adjacent = std::bit_cast<Lanes>(adjacent_[v]);
      thrice |= twice & adjacent, twice |= once & adjacent, once |= adjacent;
    });
    Set knots = common(std::bit_cast<Set>(thrice), component.set);
    if (first(knots) < 0) knots = component.set;
    std::uint64_t best = 0;
    each_member(knots, [&](int v) {
      const std::uint64_t low = count(common(settled_[2 * v], knots));
      const std::uint64_t high = count(common(settled_[2 * v + 1], knots));
      const std::uint64_t degree = count(common(adjacent_[v], component.set));
      best = std::max(best, low * high * degree << kLiteralBits | (2 * v + (high < low)));
    });
    return int(best % (1 << kLiteralBits));
  }

  template <class Visit>
  static void each_member(const Set& set, Visit visit) {
    for (int w = 0; w < kWords; w++) {
      for (auto bits = set[w]; bits; bits &= bits - 1) visit(64 * w + std::countr_zero(bits));
    }
  }

 private:
  typedef std::uint64_t Lanes __attribute__((vector_size(8 * kWords)));

  static constexpr int kLiteralBits = 15, kRankedUpTo = 1024;
  static_assert(128 * kWords <= 1 << kLiteralBits);

  static void insert(Set& set, int v) { set[v / 64] |= std::uint64_t(1) << v % 64; }

  static Set common(Set x, const Set& y) {
    for (int w = 0; w < kWords; w++) x[w] &= y[w];
    return x;
  }

  static Set either(Set x, const Set& y) {
    for (int w = 0; w < kWords; w++) x[w] |= y[w];
    return x;
  }

  static Set without(Set x, const Set& y) {
    for (int w = 0; w < kWords; w++) x[w] &= ~y[w];
    return x;
  }

  static bool same(const Set& x, const Set& y) {
    std::uint64_t difference = 0;
    for (int w = 0; w < kWords; w++) difference |= x[w] ^ y[w];
    return !difference;
  }

  std::vector<Set> settled_, set_true_;  // By literal.
  std::vector<Set> near_, adjacent_;  // By variable: through any chain of clauses, or through one.
  std::vector<char> failed_;
  Set all_{};
  BitExtractor extract_;
};

// Sorted lists, for formulas so large that a closure per literal would be quadratic.
class SparseSpace {
 public:
  using Set = std::vector<int>;

  SparseSpace(const Graph& implied, Watch&)
      : implied_(implied), propagator_(implied), marks_(implied.size() / 2) {}

  Set all() const {
    Set set(marks_.size());
    std::iota(set.begin(), set.end(), 0);
    return set;
  }

  static std::size_t heap_bytes(const Set& set) { return set.empty() ? 0 : 16 + 4 * set.size(); }

  static std::uint64_t hash(const Set& set) {
    std::uint64_t hash = 0;
    for (const int v : set) hash += mix(v);
    return mix(hash);
  }

  bool assign(const Set& set, int literal, Set& rest) {
    each_forced(set, literal, [&](int forced) { marks_[variable_of(forced)] = 0; });
    rest.clear();
    std::copy_if(set.begin(), set.end(), std::back_inserter(rest),
                 [&](int v) { return marks_[v] == stamp_; });
    return !propagator_.failed();
  }

  template <class Visit>
  void each_forced(const Set& set, int literal, Visit visit) {
    mark(set);
    const auto inside = [&](int v) { return marks_[v] == stamp_; };
    for (const int forced : propagator_.closure(literal, inside)) visit(forced);
  }

  template <class Single, class Visit>
  void each_component(const Set& rest, Single single, Visit visit) {
    mark(rest);
    for (const int start : rest) {
      if (marks_[start] != stamp_) continue;
      Set set{start};
      marks_[start] = 0;
      for (std::size_t i = 0; i < set.size(); i++) {
        for (const int literal : {2 * set[i], 2 * set[i] + 1}) {
          for (const int next : implied_[literal]) {
            const int u = variable_of(next);
            if (marks_[u] == stamp_) marks_[u] = 0, set.push_back(u);
          }
        }
      }
      std::sort(set.begin(), set.end());
      const int size = int(set.size());
      size == 1 ? single(start) : visit(Component<Set>{std::move(set), size});
    }
  }

  template <class Single, class Visit>
  void each_subtree(const Set& rest, std::span<const int> ends, Single single, Visit visit) const {
    for (auto root = rest.begin(), end = root; root != rest.end(); root = end) {
      end = std::lower_bound(root, rest.end(), ends[*root]);
      end - root == 1 ? single(*root) : visit(Component<Set>{Set(root, end), int(end - root)});
    }
  }

  static int first(const Set& set) { return set[0]; }
  static int count(const Set& set) { return int(set.size()); }

  // Ties fall by a hash, which cuts a long chain near its middle whatever its numbering.
  int pivot(const Component<Set>& component) {
    mark(component.set);
    std::tuple<int, std::uint64_t, int> best{};
    for (const int v : component.set) {
      int degrees[2] = {};
      for (const int value : {0, 1}) {
        for (const int next : implied_[2 * v + value])
          degrees[value] += marks_[variable_of(next)] == stamp_;
      }
      best = std::max(best, {degrees[0] + degrees[1], mix(v), 2 * v + (degrees[1] < degrees[0])});
    }
    return std::get<2>(best);
  }

 private:
  void mark(const Set& set) {
    stamp_++;
    for (const int v : set) marks_[v] = stamp_;
  }

  const Graph& implied_;
  Propagator propagator_;
  std::vector<std::uint64_t> marks_;
  std::uint64_t stamp_ = 0;
};

}  // namespace sharp2sat
