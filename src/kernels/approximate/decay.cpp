#include "approximate/decay.hpp"

#include <algorithm>
#include <cmath>

#include "approximate/outwards.hpp"
#include "runtime/team.hpp"

namespace sharp2sat {
namespace {

// No value here is infinite, and no divisor is 0, so there is no NaN. Only a literal whose weight
// has a positive lower end joins a group, which keeps its odds below about kHuge, and a sum of odds
// below 2^432. Every divisor is at least 1, or includes a result of `up`.
constexpr double kHuge = 1 / kTiny;

constexpr double kMostInfluence = 0.9;  // Of one step, so that every walk ends.
constexpr double kLeastTolerance = 1e-14;

class Prober {
 public:
  Prober(const Field& field, const Groups& groups, double tolerance, Watch& watch)
      : walker(field), field_(field), groups_(groups), tolerance_(tolerance), watch_(watch) {}

  // The count with the variable over that without it.
  Interval factor(int v) {
    const int likelier = field_.guess[2 * v + 1] > 0.5 ? 2 * v + 1 : 2 * v;
    const auto [held, other] = sides(likelier, 1, 1);
    return {down(held.low + other.low), up(held.high + other.high)};
  }

  Walker walker;

 private:
  // Each value's weight, times the probability that all that it implies holds without its variable.
  std::pair<Interval, Interval> sides(int x, double own_influence, double influence) {
    const std::size_t mark = walker.mark();
    walker.remove(x);
    const int y = negation(x);
    const Interval held = side(x, weight(x), own_influence);
    const Interval other = side(y, weight(y), influence * share(y));
    walker.undo(mark);
    return {held, other};
  }

  Interval weight(int x) const { return {down(field_.weights[x]), up(field_.weights[x])}; }
  double share(int x) const { return std::min(field_.guess[x], kMostInfluence); }

  // `influence` is a guess at how far a relative error here moves the factor.
  Interval side(int x, Interval result, double influence) {
    if (influence < tolerance_) return cut_off(x, result);
    watch_.tick(steps_++);
    const std::size_t mark = walker.mark();
    for (int g = groups_.firsts[x]; g < groups_.firsts[x + 1]; g++) {
      const auto group = groups_.members[g];
      const Interval own = group[0] < 0 ? holds(~group[0], influence) : all_hold(group, influence);
      result = {down(result.low * own.low), up(result.high * own.high)};
      if (own.high == 0) break;
    }
    walker.undo(mark);
    return result;
  }

  // The same, with every further probability taken as 0 and as 1.
  Interval cut_off(int x, Interval result) const {
    double divisor = 1;
    for (int g = groups_.firsts[x]; g < groups_.firsts[x + 1]; g++) {
      if (divisor > kHuge) {
        result.low = down(result.low / divisor);
        divisor = 1;
      }
      double sum = 1;
      for (const int member : groups_.members[g]) {
        const int y = member < 0 ? ~member : member;
        if (walker[y] == Walker::kFails) return {0, kTiny};
        if (walker[y] != Walker::kFree) continue;
        if (member < 0) {
          result.low = 0;
        } else {
          sum = (sum + groups_.odds[y].high) * (1 + kSlack);
        }
      }
      divisor *= sum * (1 + kSlack);
    }
    return {down(result.low / divisor), result.high};
  }

  // The probability of the literal, which is then assigned.
  Interval holds(int x, double influence) {
    if (walker[x] != Walker::kFree)
      return walker[x] == Walker::kFails ? Interval{0, 0} : Interval{1, 1};
    const auto [held, other] = sides(x, influence * share(negation(x)), influence);
    if (!walker.assign(x)) return {0, 0};
    return {down(held.low / (held.low + other.high)),
            std::min(1.0, up(held.high / (held.high + other.low)))};
  }

  // The same for a group. Its literals imply nothing, so that assigning one just removes it.
  Interval all_hold(std::span<const int> group, double influence) {
    const std::size_t first = walker.mark();
    for (const int y : group) {
      if (walker[y] == Walker::kFails) return {0, 0};
      if (walker[y] == Walker::kFree) walker.remove(y);
    }
    Interval sum{1, 1};
    for (std::size_t i = first, last = walker.mark(); i < last; i++) {
      const int y = walker.since(i)[0];
      const Interval term = side(negation(y), groups_.odds[y], influence * share(negation(y)));
      sum = {(sum.low + term.low) * (1 - kSlack), (sum.high + term.high) * (1 + kSlack)};
    }
    return {down(1 / sum.high), std::min(1.0, up(1 / sum.low))};
  }

  const Field& field_;
  const Groups& groups_;
  double tolerance_;
  Watch& watch_;
  std::uint64_t steps_ = 0;
};

}  // namespace

Groups::Groups(const Field& field, Watch& watch) : firsts{0}, odds(field.implied.size()) {
  constexpr std::uint64_t kMostSteps = 100'000'000;  // After these, every literal is on its own.
  const Graph& implied = field.implied;
  const auto may_join = [&](int y) { return implied[y].empty() && down(field.weights[y]) > 0; };
  for (int y = 0; y < implied.size(); y++) {
    if (!may_join(y)) continue;
    const double own = field.weights[y], other = field.weights[negation(y)];
    odds[y] = {down(down(other) / up(own)), up(up(other) / down(own))};
  }

  // A literal may join a group if it shares a clause with every member. `shared[z]` counts the
  // members that z shares one with, up to the first that it does not.
  struct Tally {
    int group = -1;
    std::size_t members = 0;
  };
  std::vector<Tally> shared(implied.size());
  std::vector<int> waits_for(implied.size(),
                             -1);  // The literal in whose groups it has no place yet.
  std::vector<int> group;
  std::uint64_t steps = 0;
  const auto join = [&](int y) {
    waits_for[y] = -1;
    steps += implied[negation(y)].size();
    for (const int z : implied[negation(y)]) {
      if (group.empty()) shared[z] = {members.size(), 0};
      if (shared[z].group == members.size() && shared[z].members == group.size()) {
        shared[z].members++;
      }
    }
    group.push_back(y);
  };
  for (int x = 0; x < implied.size(); x++) {
    watch.tick(16 * x + 15);
    for (const int y : implied[x]) waits_for[y] = x;
    for (const int y : implied[x]) {
      if (waits_for[y] != x) continue;
      group.clear();
      if (may_join(y) && steps <= kMostSteps) {
        join(y);
        for (const int z : implied[negation(y)]) {
          if (waits_for[z] == x && may_join(z) && shared[z].members == group.size()) join(z);
        }
      } else {
        waits_for[y] = -1;
        group.push_back(may_join(y) ? y : ~y);
      }
      members.push_back(group);
    }
    firsts.push_back(members.size());
  }
}

Decay::Decay(const Field& field, std::span<const int> chosen, Watch& watch)
    : field_(field), order_(hubs_first(field, chosen)), groups_(field, watch) {
  for (const int v : order_) {
    factors.push_back({0, up(field.weights[2 * v] + field.weights[2 * v + 1])});
  }
}

void Decay::tighten(double tolerance, std::size_t first, std::size_t stride, int threads,
                    Watch& watch) {
  std::atomic<std::size_t> next = first;
  Team team(threads, watch);
  team.run(team.size(), [&](std::size_t) {
    Prober prober(field_, groups_, std::max(tolerance, kLeastTolerance), watch);
    for (std::size_t i, removed = 0; (i = next.fetch_add(stride)) < order_.size();) {
      while (removed < i) prober.walker.remove(2 * order_[removed++]);
      Interval& known = factors[i];
      if (known.high < known.low * (1 + tolerance)) continue;
      const auto [low, high] = prober.factor(order_[i]);
      known = {std::max(known.low, low), std::min(known.high, high)};
      watch.tick(64 * i + 63);
    }
  });
}

}  // namespace sharp2sat
