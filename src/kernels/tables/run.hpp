// The table engine: fills the tables from the leaves of the elimination tree to its root, and
// visits them again from the root down.
#pragma once

#include <map>

#include "tables/mirror.hpp"
#include "tables/stepper.hpp"

namespace sharp2sat {

struct RunSettings {
  // Rising: the nodes whose tables are stored. They include the root, and every child of a node
  // that has two.
  std::span<const int> tops;
  int threads;
  double kept_states;  // How many states may be kept for the way down. The rest are recomputed.
  Mirrored mirrored;   // Only for a total. Both are tops, and no node below the copy is.
};

// Keeps the tables that exist between two steps, so that a later run can go on from them. They come
// by rising node, and a copy is left out in favour of its source.
struct Snapshots {
  std::size_t first = 0;  // The step before which the stored tables exist.
  std::vector<std::size_t> entry_bytes;
  std::function<void(std::span<char>)> read;
  std::function<bool()> due;
  std::function<void(int top, const std::map<int, std::span<char>>&)> write;
};

// `Tables` supplies the numbers.
template <class Tables>
class Run {
  using Table = typename Tables::Table;
  using Stack = std::vector<std::shared_ptr<const Table>>;

 public:
  Run(const Layout& layout, RunSettings settings, Tables& tables, Watch& watch)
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

  typename Tables::Number total(const Snapshots& snapshots) {
    Stack waiting;
    const auto [source, copy] = settings_.mirrored;
    std::shared_ptr<const Table> shared;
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
      if (s < snapshots.first || s + 1 == settings_.tops.size() || !snapshots.due ||
          !snapshots.due())
        continue;
      std::map<int, std::span<char>> bytes;
      for (const auto& [node, places] : places_of(nodes, waiting, shared))
        bytes[node] = tables_.bytes(**places[0], layout_.size(node));
      snapshots.write(top, bytes);
    }
    return waiting.empty() ? tables_.one() : tables_.value(*waiting.back(), 0);
  }

  // Calls visit(step, near child's table, far child's table) for all steps, the last first.
  template <class Visit>
  void downwards(Visit visit) {
    downwards(0, settings_.tops.size(), {}, 0, settings_.kept_states, visit);
  }

  Stepper stepper;

 private:
  using Children = std::array<std::shared_ptr<const Table>, 2>;

  Step step(std::size_t s) const {
    return Step(layout_, s ? settings_.tops[s - 1] + 1 : 0, settings_.tops[s]);
  }

  static Children take_children(const Step& step, Stack& waiting) {
    Children children;
    for (const int i : {0, 1}) {
      if (step.children[i] >= 0) children[i] = std::move(waiting.back()), waiting.pop_back();
    }
    return children;
  }

  // A table that is not `wanted` is left null.
  Children advance(std::size_t s, Stack& waiting, bool wanted = true) {
    const Step next = step(s);
    const Children children = take_children(next, waiting);
    waiting.emplace_back();
    if (wanted) {
      waiting.back() = std::make_shared<const Table>(
          tables_.run(next, layout_.size(next.top), children[0].get(), children[1].get(), stepper));
    }
    return children;
  }

  // By node, all that point to its table.
  auto places_of(const std::vector<int>& nodes, Stack& waiting,
                 std::shared_ptr<const Table>& shared) const {
    const auto [source, copy] = settings_.mirrored;
    std::map<int, std::vector<std::shared_ptr<const Table>*>> places;
    for (std::size_t i = 0; i < nodes.size(); i++)
      places[nodes[i] == copy ? source : nodes[i]].push_back(&waiting[i]);
    if (source <= nodes.back() && nodes.back() < copy) places[source].push_back(&shared);
    return places;
  }

  void restore(const Snapshots& snapshots, const std::vector<int>& nodes, Stack& waiting,
               std::shared_ptr<const Table>& shared) {
    std::size_t i = 0;
    for (const auto& [node, places] : places_of(nodes, waiting, shared)) {
      const auto table = std::make_shared<const Table>(
          tables_.restored(layout_.size(node), snapshots.entry_bytes.at(i++), snapshots.read));
      for (auto* place : places) *place = table;
    }
  }

  // Where to keep the tables next, and their states. With c such places, `from` among them, n steps
  // take r passes if C(c + r, c) >= n, and the later part then has c / (c + r) of them (Griewank,
  // 1992).
  std::pair<std::size_t, double> next_stop(std::size_t from, std::size_t to, double room) const {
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
  // Returns the new `to`. It is above `from` if the rest gains little from those, and is better off
  // with their room, which the caller took when it advanced from step `before`.
  template <class Visit>
  std::size_t downwards(std::size_t from, std::size_t to, Stack waiting, std::size_t before,
                        double room, Visit& visit) {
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
    inputs.push_back(take_children(step(to - 1), waiting));
    waiting.clear();
    for (std::size_t s = to; s-- > from; inputs.pop_back()) {
      visit(step(s), inputs.back()[0].get(), inputs.back()[1].get());
    }
    return from;
  }

  // More places would save little, and deepen the recursion.
  static constexpr double kMostPlaces = 16;

  const Layout& layout_;
  RunSettings settings_;
  Tables& tables_;
  std::vector<double> states_before_;
};

}  // namespace sharp2sat
