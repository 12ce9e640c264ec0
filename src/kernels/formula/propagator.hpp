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
    for (const int earlier : reached_) seen_[earlier] = false;
    reached_.assign(1, literal);
    seen_[literal] = true;
    for (std::size_t i = 0; i < reached_.size(); i++) {
      for (const int next : implied_[reached_[i]]) {
        if (!seen_[next] && inside(variable_of(next))) seen_[next] = true, reached_.push_back(next);
      }
    }
    return reached_;
  }

  // Whether the last literal implied its own negation, as it does after any conflict.
  bool failed() const { return seen_[negation(reached_.front())]; }

 private:
  const Graph& implied_;
  std::vector<char> seen_;
  std::vector<int> reached_;
};

}  // namespace sharp2sat
