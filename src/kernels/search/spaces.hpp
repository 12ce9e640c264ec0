// Sets of free variables. What is left of a 2-CNF after propagation is the formula induced on its
// free variables, so such a set is a whole subproblem.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "formula/propagator.hpp"
#include "runtime/random.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

template <class Set>
struct Component {
  Set set;
  int size;
  int first_literal;  // Of the variable to branch on: the literal that settles fewer variables.
};

// Bitsets of a fixed width, with every literal's propagation worked out beforehand.
template <int kWords>
class DenseSpace {
 public:
  using Set = std::array<std::uint64_t, kWords>;

  DenseSpace(const Graph& implied, Watch& watch)
      : settled_(implied.size()), set_true_(implied.size()), failed_(implied.size()) {
    Propagator propagator(implied);
    for (int literal = 0; literal < implied.size(); literal++) {
      watch.check();
      insert(all_, variable_of(literal));
      for (const int forced : propagator.closure(literal, [](int) { return true; })) {
        insert(settled_[literal], variable_of(forced));
        if (forced & 1) insert(set_true_[literal], variable_of(forced));
      }
      failed_[literal] = propagator.failed();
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
    for (int w = 0; w < kWords; w++) rest[w] = set[w] & ~settled_[literal][w];
    return !failed_[literal];
  }

  template <class Visit>
  void each_forced(const Set& set, int literal, Visit visit) const {
    for (int w = 0; w < kWords; w++) {
      for (auto bits = set[w] & settled_[literal][w]; bits; bits &= bits - 1) {
        const int bit = std::countr_zero(bits);
        visit(2 * (64 * w + bit) + (set_true_[literal][w] >> bit & 1));
      }
    }
  }

  // One pass finds the components and, in each, the variable whose two values settle the most.
  template <class Visit>
  void each_component(Set rest, Visit visit) const {
    for (int start; (start = first(rest)) >= 0;) {
      Set open = rest, reached{};
      insert(reached, start);
      int size = 0;
      std::uint32_t best = 0;
      for (Set wave = reached; first(wave) >= 0;) {
        for (int w = 0; w < kWords; w++) {
          for (auto bits = wave[w]; bits; bits &= bits - 1, size++) {
            const int v = 64 * w + std::countr_zero(bits);
            std::uint32_t low = 0, high = 0;
            for (int i = 0; i < kWords; i++) {
              low += std::popcount(settled_[2 * v][i] & rest[i]);
              high += std::popcount(settled_[2 * v + 1][i] & rest[i]);
              reached[i] |= settled_[2 * v][i] | settled_[2 * v + 1][i];
            }
            best = std::max(best, low * high << kLiteralBits | (2 * v + (high < low)));
          }
        }
        for (int w = 0; w < kWords; w++) open[w] &= ~wave[w], wave[w] = reached[w] & open[w];
      }
      for (int w = 0; w < kWords; w++) reached[w] &= rest[w];
      visit(Component<Set>{reached, size, int(best % (1 << kLiteralBits))});
      rest = open;
    }
  }

 private:
  static constexpr int kLiteralBits = 11;
  static_assert(128 * kWords <= 1 << kLiteralBits);

  static void insert(Set& set, int v) { set[v / 64] |= std::uint64_t(1) << v % 64; }

  static int first(const Set& set) {
    for (int w = 0; w < kWords; w++) {
      if (set[w]) return 64 * w + std::countr_zero(set[w]);
    }
    return -1;
  }

  std::vector<Set> settled_, set_true_;
  std::vector<char> failed_;
  Set all_{};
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

  // Ties fall by a hash, which cuts a long chain near its middle whatever its numbering.
  template <class Visit>
  void each_component(const Set& rest, Visit visit) {
    const std::uint64_t open = mark(rest), reached = ++stamp_;
    for (const int start : rest) {
      if (marks_[start] != open) continue;
      Component<Set> component{{start}, 0, 0};
      marks_[start] = reached;
      std::pair<std::uint64_t, std::uint64_t> best{};
      for (; component.size < int(component.set.size()); component.size++) {
        const int v = component.set[component.size];
        std::uint64_t degrees[2] = {1, 1};
        for (const int value : {0, 1}) {
          for (const int literal : implied_[2 * v + value]) {
            const int u = variable_of(literal);
            degrees[value] += marks_[u] >= open;
            if (marks_[u] == open) marks_[u] = reached, component.set.push_back(u);
          }
        }
        const std::pair score(degrees[0] + degrees[1], mix(v));
        if (score > best) best = score, component.first_literal = 2 * v + (degrees[1] < degrees[0]);
      }
      std::sort(component.set.begin(), component.set.end());
      visit(std::move(component));
    }
  }

 private:
  std::uint64_t mark(const Set& set) {
    stamp_++;
    for (const int v : set) marks_[v] = stamp_;
    return stamp_;
  }

  const Graph& implied_;
  Propagator propagator_;
  std::vector<std::uint64_t> marks_;
  std::uint64_t stamp_ = 0;
};

}  // namespace sharp2sat
