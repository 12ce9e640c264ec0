// The states of every node of an elimination tree: all that is known of the tables before a run.
//
// A state is the set of literals that a node's assigned ancestors force on its subtree.
#pragma once

#include "tables/diagram.hpp"
#include "tables/tree.hpp"

namespace sharp2sat {

// What an assignment does to one level of a state: it rules the state out, or adds the level.
struct Event {
  int level;
  bool forces;
  auto operator<=>(const Event&) const = default;
};

// A formula of three cells with n variables each: a cell, the next and the one before, in this
// order.
struct Period {
  std::span<const int> order;     // Of the first cell's variables. It serves all three.
  std::span<const int> possible;  // By literal of the first cell: 0 if it never holds.
  int start;  // A literal of the first cell. What it forces is a state, even if it never holds.
};

struct Layout {
  // `heights` is empty, or says by variable where in the diagram its literals go.
  // Throws Exhausted after `effort` operations on diagrams. If the states in all are expected to be
  // about `foreseen`, it does so as soon as the effort plainly will not reach that far.
  Layout(const Cnf& cnf, std::span<const int> order, std::span<const int> heights,
         std::uint64_t effort, double foreseen, Watch& watch);

  // A chain of the next cell's nodes, the cell's and those of the one before. The tops of the first
  // two have the same states at the same ranks: all that any cell forces on its next.
  Layout(const Cnf& cnf, Period period, std::uint64_t effort, Watch& watch);

  std::uint64_t size(int node) const { return diagram[states[node]].sets; }

  // `literal`, then those that it forces below its node through one clause. Following chains would
  // merge a few more states, but makes the diagrams of an order many times as large.
  std::span<const int> forced(int literal) const {
    return forced_lists[2 * (tree.size() - 1 - tree.node_of[variable_of(literal)]) + (literal & 1)];
  }

  // The events of assigning `literals`, by rising level. False if they contradict each other.
  bool events_of(std::span<const int> literals, std::vector<Event>& events) const;

  // Whether a level's variable lies in the subtree of `node`.
  bool keeps(int node, int level) const {
    return node >= 0 && tree.covers(node, node_of_level[level]);
  }

  // Whether a node's states may hold a level that it keeps: only if an ancestor forces that.
  bool may_hold(int node, int level) const { return highest_forcer[level] > node; }

  Tree tree;
  Diagram diagram;
  Lists<int> forced_lists;
  // A literal gets the next level when it is first forced. This order mostly keeps the diagrams
  // small.
  std::vector<int> level_of, node_of_level;
  std::vector<int> highest_forcer;  // By level: the first node from the root that forces it.
  std::vector<Family> states;
  std::vector<double> pairs;  // By node: its states, summed over the values they allow.
  // By node and value: the diagram nodes met in deriving its children. A route meets as many.
  std::vector<std::uint32_t> visits;
  std::uint64_t operations = 0;
  // For a period: the variables of a cell, and the rank of the start's state. What is forced on the
  // next cell may contradict itself, since the last cell of a strip has no next.
  int cell = 0;
  std::uint64_t start = 0;
};

}  // namespace sharp2sat
