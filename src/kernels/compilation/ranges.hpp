// Sets of free variables as lists of ranges, for large formulas that a Guide has renamed.
//
// A subproblem is a subtree, which is one range, less the few variables that its ancestors have
// settled. So the work at a node does not grow with the length of the formula.
#pragma once

#include "search/spaces.hpp"

namespace sharp2sat {

class RangeSpace {
 public:
  using Set = std::vector<int>;  // The first variable of each range, and the one after its last.

  RangeSpace(const Graph& implied, Watch&) : implied_(implied), propagator_(implied) {}

  Set all() const { return {0, implied_.size() / 2}; }
  static int first(const Set& set) { return set[0]; }

  static std::uint64_t hash(const Set& set) {
    std::uint64_t hash = 0;
    for (const int end : set) hash = mix(hash + end + 1);
    return hash;
  }

  bool assign(const Set& set, int literal, Set& rest) {
    settled_.clear();
    each_forced(set, literal, [&](int forced) { settled_.push_back(variable_of(forced)); });
    if (propagator_.failed()) return false;
    std::ranges::sort(settled_);
    rest.clear();
    auto gap = settled_.begin();
    for (std::size_t i = 0; i < set.size(); i += 2) {
      int start = set[i];
      for (; gap != settled_.end() && *gap < set[i + 1]; start = *gap++ + 1) {
        append(rest, start, *gap);
      }
      append(rest, start, set[i + 1]);
    }
    return true;
  }

  template <class Visit>
  void each_forced(const Set& set, int literal, Visit visit) {
    const auto inside = [&](int v) { return holds(set, v); };
    for (const int forced : propagator_.closure(literal, inside)) visit(forced);
  }

  // Calls single(v) for each root without a free neighbour, and visit(set) for the other subtrees.
  template <class Single, class Visit>
  void each_subtree(Set rest, std::span<const int> ends, Single single, Visit visit) const {
    for (std::size_t i = 0; i < rest.size();) {
      const int root = rest[i];
      const bool alone = !has_neighbour(root, std::span(rest).subspan(i));
      const int end = alone ? root + 1 : ends[root];
      Set part;
      while (i < rest.size() && rest[i] < end) {
        if (!alone) append(part, rest[i], std::min(rest[i + 1], end));
        if (rest[i + 1] > end) {
          rest[i] = end;
        } else {
          i += 2;
        }
      }
      alone ? single(root) : visit(std::move(part));
    }
  }

 private:
  static void append(Set& set, int start, int end) {
    if (start < end) set.insert(set.end(), {start, end});
  }

  static bool holds(std::span<const int> set, int v) {
    return (std::ranges::upper_bound(set, v) - set.begin()) % 2 == 1;
  }

  bool has_neighbour(int v, std::span<const int> set) const {
    const auto is_free = [&](int literal) { return holds(set, variable_of(literal)); };
    return std::ranges::any_of(implied_[2 * v], is_free) ||
           std::ranges::any_of(implied_[2 * v + 1], is_free);
  }

  const Graph& implied_;
  Propagator propagator_;
  std::vector<int> settled_;
};

}  // namespace sharp2sat
