// The table engine: fills the tables from the leaves of the elimination tree to its root.
#pragma once

#include "tables/stepper.hpp"

namespace sharp2sat {

// `tops` lists, rising, the nodes whose tables are stored: the root, every child of a node with
// two, and any others. `Tables` supplies the numbers.
template <class Tables>
typename Tables::Number run_tables(const Layout& layout, std::span<const int> tops, Tables& tables,
                                   int threads, Watch& watch) {
  Stepper stepper(layout, threads, watch);
  std::vector<typename Tables::Table> waiting;
  int bottom = 0;
  for (const int top : tops) {
    if (layout.size(top) >> 32) throw Exhausted("a table has 2^32 states or more");
    const Step step(layout, bottom, top);
    const int children = (step.children[0] >= 0) + (step.children[1] >= 0);
    auto table = tables.run(step, layout.size(top), children > 0 ? &waiting.end()[-1] : nullptr,
                            children > 1 ? &waiting.end()[-2] : nullptr, stepper);
    waiting.resize(waiting.size() - children);
    waiting.push_back(std::move(table));
    bottom = top + 1;
  }
  return waiting.empty() ? 1 : tables.value(waiting.back(), 0);
}

}  // namespace sharp2sat
