// Unit propagation from one literal.
#pragma once

#include "formula/cnf.hpp"

namespace sharp2sat {

class Propagator {
 public:
  explicit Propagator(const Graph& implied) : implied_(implied), seen_(implied.size()) {}

  // `literal` and all that it implies through variables that are `inside`. The list may hold both
  // literals of a variable, and lasts until the next call.
  template <class Inside>
  std::span<const int> closure(int literal, Inside inside) {
    return reach(literal, [](int) { return true; }, [&](int x) { return inside(variable_of(x)); });
  }

  // The same through all variables, but it goes no further from a literal that is an `end`.
  std::span<const int> closure_up_to(int literal, std::span<const char> ends) {
    return reach(literal, [&](int x) { return !ends[x]; }, [](int) { return true; });
  }

  // Whether the last literal implied its own negation, as it does after any conflict.
  bool failed() const { return seen_[negation(reached_.front())]; }

 private:
  template <class Leaves, class Enters>
  std::span<const int> reach(int literal, Leaves may_leave, Enters may_enter) {
    for (const int earlier : reached_) seen_[earlier] = false;
    reached_.assign(1, literal);
    seen_[literal] = true;
    for (std::size_t i = 0; i < reached_.size(); i++) {
      if (!may_leave(reached_[i])) continue;
      for (const int next : implied_[reached_[i]]) {
        if (!seen_[next] && may_enter(next)) seen_[next] = true, reached_.push_back(next);
      }
    }
    return reached_;
  }

  const Graph& implied_;
  std::vector<char> seen_;
  std::vector<int> reached_;
};

// All literals, each after those that it implies, except within a cycle of implications.
inline std::vector<int> consequences_first(const Graph& implied) {
  std::vector<int> order, path;
  std::vector<std::size_t> followed(implied.size());  // By literal: so many of its implications.
  std::vector<char> met(implied.size());
  for (int start = 0; start < implied.size(); start++) {
    if (met[start]) continue;
    met[start] = true;
    path.push_back(start);
    while (!path.empty()) {
      const int literal = path.back();
      if (followed[literal] == implied[literal].size()) {
        order.push_back(literal);
        path.pop_back();
      } else if (const int next = implied[literal][followed[literal]++]; !met[next]) {
        met[next] = true;
        path.push_back(next);
      }
    }
  }
  return order;
}

}  // namespace sharp2sat
