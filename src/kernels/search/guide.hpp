// Renames the variables so that each subtree of an elimination tree is a range, with its root
// first. The search then branches on a set's first variable, and splits sets without looking at a
// clause.
#pragma once

#include "numbers/value.hpp"
#include "numbers/weights.hpp"
#include "orders/subtrees.hpp"

namespace sharp2sat {

class Guide {
 public:
  // An empty order guides nothing, and renames nothing.
  Guide(const Cnf& cnf, std::span<const int> order) : ends(order.size()) {
    if (order.empty()) return;
    const Graph graph = cnf.neighbours();
    const Subtrees subtrees(graph, order);
    names_ = subtrees.first;
    for (const int v : order) ends[names_[v]] = names_[v] + subtrees.size[v];
  }

  explicit operator bool() const { return !names_.empty(); }

  int renamed(int literal) const {
    return names_.empty() ? literal : 2 * names_[variable_of(literal)] + (literal & 1);
  }

  Cnf renamed(Cnf cnf) const {
    for (auto& [first, second] : cnf.clauses) first = renamed(first), second = renamed(second);
    return cnf;
  }

  Weights<Value> renamed(const Weights<Value>& weights) const {
    if (weights.plain() || names_.empty()) return weights;
    std::vector<Value> by_literal(2 * names_.size());
    for (int x = 0; x < int(by_literal.size()); x++) by_literal[renamed(x)] = weights[x];
    return Weights(std::move(by_literal));
  }

  std::vector<int> ends;  // By new name: the end of its subtree.

 private:
  std::vector<int> names_;
};

}  // namespace sharp2sat
