#include "tables/traversal.hpp"

#include <cmath>

namespace sharp2sat {

Traversal::Traversal(const Tree& tree, RunSettings settings,
                     const std::function<double(int)>& states, Fill fill)
    : tree_(tree), settings_(settings), fill_(std::move(fill)), states_before_{0} {
  for (const int top : settings.tops) states_before_.push_back(states_before_.back() + states(top));
}

Traversal::Children Traversal::take_children(std::size_t s, Stack& waiting) const {
  const std::array<int, 2> nodes = tree_.children(settings_.bottom(s));
  Children children;
  for (const int i : {0, 1}) {
    if (nodes[i] >= 0) children[i] = std::move(waiting.back()), waiting.pop_back();
  }
  return children;
}

Traversal::Children Traversal::advance(std::size_t s, Stack& waiting, bool wanted) {
  const int top = settings_.tops[s];
  if (top == settings_.mirrored.copy) {
    waiting.push_back(source);
    return {};
  }
  const Children children = take_children(s, waiting);
  waiting.push_back(wanted ? fill_(s, children[0].get(), children[1].get()) : nullptr);
  if (top == settings_.mirrored.source && copy_is_ahead_) source = waiting.back();
  return children;
}

void Traversal::downwards(const Visit& visit) {
  downwards(0, settings_.tops.size(), {}, 0, settings_.kept_states, visit);
}

// Where to keep the tables next, and their states. With c such places, `from` among them, n steps
// take r passes if C(c + r, c) >= n, and the later part then has c / (c + r) of them (Griewank,
// 1992).
std::pair<std::size_t, double> Traversal::next_stop(std::size_t from, std::size_t to,
                                                    double room) const {
  constexpr double kMostPlaces = 16;  // More would save little, and deepen the recursion.
  double largest = 1;
  for (std::size_t s = from; s + 1 < to; s++)
    largest = std::max(largest, states_before_[s + 1] - states_before_[s]);
  const double all = states_before_[to - 1] - states_before_[from];
  const double places = std::min(std::floor(room / largest) + 1, kMostPlaces);
  double passes = 0;
  for (double reach = 1; reach < all / largest;) passes++, reach *= (places + passes) / passes;
  const double wished = states_before_[from] + all * passes / (places + passes);
  std::pair<std::size_t, double> stop{to - 1, 0};  // This one is used at once, and needs no room.
  std::vector<std::pair<int, double>> made;        // Each with the states up to it.
  for (std::size_t s = from; s + 2 < to; s++) {
    const int top = settings_.tops[s];
    while (!made.empty() && tree_.covers(top, made.back().first)) made.pop_back();
    made.emplace_back(
        top, states_before_[s + 1] - states_before_[s] + (made.empty() ? 0 : made.back().second));
    if (made.back().second > room) continue;
    if (states_before_[s + 1] > wished && stop.first + 1 < to) break;
    stop = {s + 1, made.back().second};
  }
  return stop;
}

// `waiting` holds the tables that exist before step `from`, and `room` more states may be kept.
// The caller has advanced from step `before`, and paid for the waiting tables out of its own room.
// Returns the end of the steps that are still to be visited. Some are left to the caller where
// the waiting tables save so little work that their room is worth more.
std::size_t Traversal::downwards(std::size_t from, std::size_t to, Stack waiting,
                                 std::size_t before, double room, const Visit& visit) {
  while (to > from + 1 && states_before_[to - 2] - states_before_[from] > room) {
    const auto tops = settings_.tops.begin();
    const std::size_t own =
        std::lower_bound(tops, tops + to, tree_.nodes[tops[to - 1]].first) - tops;
    const double head = states_before_[from] - states_before_[own];
    if (before < own && own <= from && 4 * head < states_before_[to] - states_before_[from])
      return to;
    if (own > from) {  // The last subtree needs nothing that comes before it.
      downwards(own, std::exchange(to, own), {}, own, room, visit);
      continue;
    }
    const auto [middle, kept] = next_stop(from, to, room);
    Stack later = waiting;
    for (std::size_t s = from; s < middle; s++) advance(s, later);
    to = downwards(middle, to, std::move(later), from, room - kept, visit);
  }
  if (from == to) return from;
  std::vector<Children> inputs;
  for (std::size_t s = from; s + 1 < to; s++) inputs.push_back(advance(s, waiting));
  const auto is_copy = [&](std::size_t s) { return settings_.tops[s] == settings_.mirrored.copy; };
  inputs.push_back(is_copy(to - 1) ? Children{} : take_children(to - 1, waiting));
  waiting.clear();
  for (std::size_t s = to; s-- > from; inputs.pop_back()) {
    if (is_copy(s)) {
      source.reset(), copy_is_ahead_ = false;
    } else {
      visit(s, inputs.back()[0].get(), inputs.back()[1].get());
    }
  }
  return from;
}

}  // namespace sharp2sat
