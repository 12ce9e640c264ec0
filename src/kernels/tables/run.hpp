// The table engine: fills the tables from the leaves of the elimination tree to its root, and
// visits them again from the root down.
#pragma once

#include "tables/stepper.hpp"
#include "tables/twins.hpp"

namespace sharp2sat {

struct RunSettings {
  // Rising: the nodes whose tables are stored. They include the root, and every child of a node
  // that has two.
  std::span<const int> tops;
  int threads;
  double kept_states;  // How many states may be kept for the way down. The rest are recomputed.
  Twins twins;         // Only for a total. Both are tops, and no node below the copy is.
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

  typename Tables::Number total() {
    Stack waiting;
    const auto [source, copy] = settings_.twins;
    std::shared_ptr<const Table> shared;
    for (std::size_t s = 0; s < settings_.tops.size(); s++) {
      const int top = settings_.tops[s];
      if (top == copy) {
        waiting.push_back(std::move(shared));
        continue;
      }
      advance(s, waiting);
      if (top == source) shared = waiting.back();
    }
    return waiting.empty() ? tables_.one() : tables_.value(*waiting.back(), 0);
  }

  // Calls visit(step, near child's table, far child's table) for all steps, the last first.
  template <class Visit>
  void downwards(Visit visit) {
    downwards(0, settings_.tops.size(), {}, visit);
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

  Children advance(std::size_t s, Stack& waiting) {
    const Step next = step(s);
    const Children children = take_children(next, waiting);
    waiting.push_back(std::make_shared<const Table>(
        tables_.run(next, layout_.size(next.top), children[0].get(), children[1].get(), stepper)));
    return children;
  }

  // `waiting` holds the tables that exist before step `from`. Each halving costs half a pass more.
  template <class Visit>
  void downwards(std::size_t from, std::size_t to, Stack waiting, Visit& visit) {
    if (from == to) return;
    if (to - from > 2 && states_before_[to - 1] - states_before_[from] > settings_.kept_states) {
      const double half = (states_before_[from] + states_before_[to]) / 2;
      const auto first = states_before_.begin();
      const std::size_t middle = std::lower_bound(first + from + 1, first + to - 1, half) - first;
      Stack later = waiting;
      for (std::size_t s = from; s < middle; s++) advance(s, later);
      downwards(middle, to, std::move(later), visit);
      return downwards(from, middle, std::move(waiting), visit);
    }
    std::vector<Children> inputs;
    for (std::size_t s = from; s + 1 < to; s++) inputs.push_back(advance(s, waiting));
    inputs.push_back(take_children(step(to - 1), waiting));
    waiting.clear();
    for (std::size_t s = to; s-- > from; inputs.pop_back()) {
      visit(step(s), inputs.back()[0].get(), inputs.back()[1].get());
    }
  }

  const Layout& layout_;
  RunSettings settings_;
  Tables& tables_;
  std::vector<double> states_before_;
};

}  // namespace sharp2sat
