// Estimates the work of a whole search from its beginning.
#pragma once

#include <map>

#include "search/guide.hpp"
#include "search/spaces.hpp"

namespace sharp2sat {

// How often subproblems of one size were met, and what those that were not in the cache cost.
struct Tally {
  std::uint64_t met = 0, missed = 0, enumerated = 0, work = 0;
};

// Chen's stratified sampling: of all subproblems of one size, a random one stands for the others.
// Each size keeps the share that has so far missed the cache. The largest subproblems have had no
// chance to be met twice, so where they repeat the estimate is too high.
template <class Space, class Cost>
double sampled_work(Space& space, const Guide& guide, std::span<const Tally> tallies, Cost cost,
                    Random& random, Watch& watch) {
  using Set = typename Space::Set;
  std::map<int, std::pair<double, Set>> strata;
  const auto add_components = [&](const Set& rest, double weight) {
    const auto single = [](int) {};
    const auto several = [&](Component<Set>&& component) {
      auto& [total, set] = strata[component.size];
      if (random.unit() * (total += weight) < weight) set = std::move(component.set);
    };
    if (guide) return space.each_subtree(rest, guide.ends, single, several);
    space.each_component(rest, single, several);
  };
  add_components(space.all(), 1);
  double work = 0;
  while (!strata.empty() && work < 1e200) {
    auto largest = strata.extract(std::prev(strata.end()));
    const int size = largest.key();
    watch.check(cost(size));
    auto& [weight, set] = largest.mapped();
    const Tally& tally = tallies[size];
    const double missed = double(tally.missed + 1);
    weight *= missed / double(tally.met + 1);
    work += weight * double(tally.work + cost(size)) / missed;
    weight *= 1 - double(tally.enumerated) / missed;
    const int literal = guide ? 2 * Space::first(set) : space.pivot(Component<Set>{set, size});
    for (const int branch : {literal, negation(literal)}) {
      if (Set rest; space.assign(set, branch, rest)) add_components(rest, weight);
    }
  }
  return work;
}

}  // namespace sharp2sat
