// One step of a run: a chain of tree nodes whose variables are summed out together.
#pragma once

#include <map>

#include "numbers/integer.hpp"
#include "numbers/weights.hpp"
#include "tables/layout.hpp"

namespace sharp2sat {

// A consistent assignment of a step's variables.
struct Term {
  std::vector<int> literals;
  std::vector<Event> events;

  Integer weight(const Weights<Integer>& weights) const {
    Integer product = 1;
    for (const int literal : literals) product = product * weights[literal];
    return product;
  }
};

// table[state] = sum over the terms that the state allows of
//                weight(term) * product over children of child[state after the term]
struct Step {
  // Nodes from `top` down to `bottom`, of which only `bottom` may have two children.
  Step(const Layout& layout, int bottom, int top)
      : top(top), children(layout.tree.children(bottom)) {
    terms.emplace_back();
    for (int node = top; node >= bottom; node--) {
      const int variable = layout.tree.nodes[node].variable;
      visits += layout.visits[node] / std::uint64_t(top - bottom + 1);
      if (variable < 0) continue;
      std::vector<Term> longer;
      for (const Term& term : terms) {
        for (const int value : {0, 1}) {
          Term next{term.literals, {}};
          next.literals.push_back(2 * variable + value);
          if (layout.events_of(next.literals, next.events)) longer.push_back(std::move(next));
        }
      }
      terms = std::move(longer);
    }
  }

  // For a step that is no join: at most so many links read any one entry of the child.
  //
  // Two states that lead to one entry under a term differ only in levels that the term forces, its
  // own literals among them. A forced level that no state holds is new, and an entry has it only
  // from the term. So terms with different new levels read different entries.
  double most_readers(const Layout& layout) const {
    std::map<std::vector<int>, double> by_new_levels;
    double most = 0;
    for (const Term& term : terms) {
      std::vector<int> new_levels;
      double states = 1;
      for (const auto [level, forces] : term.events) {
        if (!forces) continue;
        if (layout.may_hold(top, level)) {
          states *= 2;
        } else if (layout.keeps(children[0], level)) {
          new_levels.push_back(level);
        }
      }
      most = std::max(most, by_new_levels[new_levels] += states);
    }
    return most;
  }

  int top;
  std::array<int, 2> children;
  std::vector<Term> terms;
  std::uint64_t visits = 1;  // The mean of its nodes'.
};

}  // namespace sharp2sat
