// The transfer operator of a periodic formula: the steps of one cell, which take a table over the
// states between two cells to another such table. No matrix is stored.
#pragma once

#include "tables/table.hpp"

namespace sharp2sat {

// One cell's part of a `Layout` of three. `Period` explains their variables.
struct StripLayout {
  StripLayout(const Cnf& cnf, Period period, std::uint64_t effort, Watch& watch)
      : layout(cnf, period, effort, watch),
        variables(cnf.variables / 3),
        possible(period.possible.begin(), period.possible.end()) {}

  // The cell's nodes follow those of the next cell.
  int node(int place) const { return variables + place; }
  std::uint64_t states() const { return layout.size(node(variables - 1)); }

  Layout layout;
  int variables;
  std::vector<int> possible;
};

class Operator {
 public:
  using Owned = std::unique_ptr<Table>;

  // `tops` are places among the cell's nodes.
  Operator(const StripLayout& strip, std::span<const int> tops, int threads, Watch& watch)
      : stepper(strip.layout, threads, watch, Stepper::kKeepRoutes), layout_(strip.layout) {
    int bottom = 0;
    for (const int top : tops) {
      if (layout_.size(strip.node(top)) >> 32) throw Exhausted("a table has 2^32 states or more");
      Step& step = steps.emplace_back(layout_, strip.node(bottom), strip.node(top));
      std::erase_if(step.terms, [&](const Term& term) {
        return !std::ranges::all_of(term.literals, [&](int x) { return strip.possible[x]; });
      });
      bottom = top + 1;
    }
  }

  // A state's new entry is the sum, over the assignments of a cell that it allows, of their weight
  // times the entry of the state that they leave.
  Owned sweep(Tables& tables, const Table& given) {
    Owned table;
    for (const Step& step : steps) table = fill(tables, step, table ? *table : given);
    return table;
  }

  // By step, the table that it reads in such a sweep.
  std::vector<Owned> inputs(Tables& tables, Owned given) {
    std::vector<Owned> found;
    found.push_back(std::move(given));
    while (found.size() < steps.size())
      found.push_back(fill(tables, steps[found.size() - 1], *found.back()));
    return found;
  }

  // The transposed operator. It adds to the literals' totals between `given` and the inputs.
  template <class Numbers>
  Owned sweep_back(Numbers& tables, const Table& given, const std::vector<Owned>& inputs) {
    Owned table;
    for (std::size_t s = steps.size(); s--;) {
      const Table& own = table ? *table : given;
      table = std::move(tables.reverse(steps[s], own, inputs[s].get(), nullptr, stepper)[0]);
    }
    return table;
  }

  std::vector<Step> steps;
  Stepper stepper;

 private:
  Owned fill(Tables& tables, const Step& step, const Table& near) {
    return tables.fill(step, layout_.size(step.top), &near, nullptr, stepper);
  }

  const Layout& layout_;
};

}  // namespace sharp2sat
