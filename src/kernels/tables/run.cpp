#include "tables/run.hpp"

#include <cmath>

namespace sharp2sat {

Run::Run(const Layout& layout, RunSettings settings, Tables& tables, Watch& watch)
    : stepper(layout, settings.threads, watch),
      layout_(layout),
      settings_(settings),
      tables_(tables) {
  states_before_.push_back(0);
  for (const int top : settings.tops) {
    if (layout.size(top) >> 32) throw Exhausted("a table has 2^32 states or more");
    states_before_.push_back(states_before_.back() + double(layout.size(top)));
  }
}

Run::Held Run::root(const Snapshots& snapshots) {
  Stack waiting;
  const auto [source, copy] = settings_.mirrored;
  Held shared;
  std::vector<int> nodes;  // Of the waiting tables.
  for (std::size_t s = 0; s < settings_.tops.size(); s++) {
    const int top = settings_.tops[s];
    if (s && s == snapshots.first) restore(snapshots, nodes, waiting, shared);
    if (top == copy) {
      waiting.push_back(std::move(shared));
    } else {
      advance(s, waiting, s >= snapshots.first);
      if (top == source) shared = waiting.back();
    }
    nodes.resize(waiting.size());
    nodes.back() = top;
    if (s < snapshots.first || s + 1 == settings_.tops.size() || !snapshots.due || !snapshots.due())
      continue;
    std::map<int, std::span<char>> bytes;
    for (const auto& [node, places] : places_of(nodes, waiting, shared))
      bytes[node] = (*places[0])->bytes();
    snapshots.write(top, bytes);
  }
  return waiting.empty() ? nullptr : waiting.back();
}

void Run::downwards(const Visit& visit) {
  if (const int source = settings_.mirrored.source; source >= 0) {
    Stack waiting;
    for (std::size_t s = 0; s < settings_.tops.size() && settings_.tops[s] <= source; s++) {
      if (layout_.tree.covers(source, settings_.tops[s])) advance(s, waiting);
    }
    source_ = waiting.back();
  }
  downwards(0, settings_.tops.size(), {}, 0, settings_.kept_states, visit);
}

Step Run::step(std::size_t s) const {
  return Step(layout_, s ? settings_.tops[s - 1] + 1 : 0, settings_.tops[s]);
}

Run::Children Run::take_children(const Step& step, Stack& waiting) {
  Children children;
  for (const int i : {0, 1}) {
    if (step.children[i] >= 0) children[i] = std::move(waiting.back()), waiting.pop_back();
  }
  return children;
}

// A table that is not `wanted` is left null.
Run::Children Run::advance(std::size_t s, Stack& waiting, bool wanted) {
  if (settings_.tops[s] == settings_.mirrored.copy) {
    waiting.push_back(source_);
    return {};
  }
  const Step next = step(s);
  const Children children = take_children(next, waiting);
  waiting.emplace_back();
  if (wanted) {
    waiting.back() =
        tables_.fill(next, layout_.size(next.top), children[0].get(), children[1].get(), stepper);
  }
  return children;
}

// By node, all that point to its table.
std::map<int, std::vector<Run::Held*>> Run::places_of(const std::vector<int>& nodes, Stack& waiting,
                                                      Held& shared) const {
  const auto [source, copy] = settings_.mirrored;
  std::map<int, std::vector<Held*>> places;
  for (std::size_t i = 0; i < nodes.size(); i++)
    places[nodes[i] == copy ? source : nodes[i]].push_back(&waiting[i]);
  if (source <= nodes.back() && nodes.back() < copy) places[source].push_back(&shared);
  return places;
}

void Run::restore(const Snapshots& snapshots, const std::vector<int>& nodes, Stack& waiting,
                  Held& shared) {
  std::size_t i = 0;
  for (const auto& [node, places] : places_of(nodes, waiting, shared)) {
    const auto table =
        std::make_shared<Table>(tables_.pool, layout_.size(node), snapshots.entry_bytes.at(i++));
    snapshots.read(table->bytes());
    tables_.measure(*table);
    for (auto* place : places) *place = table;
  }
}

// Where to keep the tables next, and their states. With c such places, `from` among them, n steps
// take r passes if C(c + r, c) >= n, and the later part then has c / (c + r) of them (Griewank,
// 1992).
std::pair<std::size_t, double> Run::next_stop(std::size_t from, std::size_t to, double room) const {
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
    while (!made.empty() && layout_.tree.covers(top, made.back().first)) made.pop_back();
    made.emplace_back(top, double(layout_.size(top)) + (made.empty() ? 0 : made.back().second));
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
std::size_t Run::downwards(std::size_t from, std::size_t to, Stack waiting, std::size_t before,
                           double room, const Visit& visit) {
  while (to > from + 1 && states_before_[to - 2] - states_before_[from] > room) {
    const auto tops = settings_.tops.begin();
    const std::size_t own =
        std::lower_bound(tops, tops + to, layout_.tree.nodes[tops[to - 1]].first) - tops;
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
  inputs.push_back(is_copy(to - 1) ? Children{} : take_children(step(to - 1), waiting));
  waiting.clear();
  for (std::size_t s = to; s-- > from; inputs.pop_back()) {
    if (is_copy(s)) {
      source_.reset();
    } else {
      visit(step(s), inputs.back()[0].get(), inputs.back()[1].get());
    }
  }
  return from;
}

}  // namespace sharp2sat
