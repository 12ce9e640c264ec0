// The weight of every literal, in any number type.
#pragma once

#include <vector>

namespace sharp2sat {

template <class Number>
class Weights {
 public:
  // An empty list weighs every literal 1.
  explicit Weights(std::vector<Number> by_literal = {}) : by_literal_(std::move(by_literal)) {}

  bool plain() const { return by_literal_.empty(); }
  const Number& operator[](int literal) const { return plain() ? one_ : by_literal_[literal]; }

 private:
  std::vector<Number> by_literal_;
  Number one_{1};
};

}  // namespace sharp2sat
