// A function of at most two variables, and the one operation that contraction needs.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "numbers/value.hpp"

namespace sharp2sat {

// The variables that a factor depends on. An unused place holds -1, and counts as value 0.
using Scope = std::array<int, 2>;

// Multiplying a huge factor by a small one, again and again, is quadratic in bits: a star, a ladder
// or a long path would do so. Each such product is linear in the huge factor, so it is put off as
// a 4 x 4 matrix, and matrices of like size are multiplied with each other first.
class Factor {
 public:
  using Values = std::array<Value, 4>;  // Indexed by 2 * (first variable) + (second variable).

  Factor() = default;
  Factor(Scope scope, Values values) : scope_(scope), size_(1), values_(std::move(values)) {
    size_ += std::max(values_[0].bits(), values_[2].bits()) / kBitsPerFactor;
  }

  bool empty() const { return size_ == 0; }
  Scope scope() const { return scope_; }

  Values& values() {
    if (deferred_) {
      while (deferred_->size() > 1) merge_last_two();
      values_ = apply(deferred_->back().matrix, values_);
      deferred_.reset();
    }
    return values_;
  }

  // The product of x and y, summed over the variables outside `scope`. Together they have at most
  // three variables.
  static Factor combine(Factor x, Factor y, Scope scope) {
    if (x.size_ < y.size_) std::swap(x, y);
    const Values& light = y.values();
    if (x.size_ < kDeferFrom || x.size_ < 4 * y.size_) {
      const Values& heavy = x.values();
      Values result{};
      each_assignment(x.scope_, y.scope_, scope,
                      [&](int i, int j, int k) { add_product(result[k], heavy[i], light[j]); });
      x.values_ = std::move(result);
    } else {
      Matrix matrix{};
      each_assignment(x.scope_, y.scope_, scope,
                      [&](int i, int j, int k) { matrix[i][k] = matrix[i][k] + light[j]; });
      x.defer(std::move(matrix), y.size_);
    }
    x.scope_ = scope, x.size_ += y.size_;
    return x;
  }

 private:
  using Matrix = std::array<Values, 4>;  // Row i is the image of the i-th unit vector.
  struct Deferred {
    Matrix matrix;
    std::size_t size;
  };
  static constexpr std::size_t kDeferFrom = 1024, kBitsPerFactor = 16;

  static void add_product(Value& sum, const Value& x, const Value& y) {
    if (!x.is_zero() && !y.is_zero()) sum = sum + x * y;
  }

  // Calls visit(index in x, index in y, index in the result) for each joint assignment.
  template <class Visit>
  static void each_assignment(Scope x, Scope y, Scope result, Visit visit) {
    std::array<int, 3> variables{};
    int count = 0;
    const auto mask = [&](int variable) {
      if (variable < 0) return 0;
      int place = 0;
      while (place < count && variables[place] != variable) place++;
      if (place == count) variables[count++] = variable;
      return 1 << place;
    };
    const int masks[] = {mask(x[0]), mask(x[1]),      mask(y[0]),
                         mask(y[1]), mask(result[0]), mask(result[1])};
    for (int bits = 0; bits < 1 << count; bits++) {
      const auto index = [&](int i) {
        return 2 * bool(bits & masks[i]) + bool(bits & masks[i + 1]);
      };
      visit(index(0), index(2), index(4));
    }
  }

  static Values apply(const Matrix& matrix, const Values& values) {
    Values result{};
    for (int i = 0; i < 4; i++) {
      for (int k = 0; k < 4; k++) add_product(result[k], values[i], matrix[i][k]);
    }
    return result;
  }

  void merge_last_two() {
    Deferred &later = deferred_->back(), &earlier = deferred_->end()[-2];
    for (Values& row : earlier.matrix) row = apply(later.matrix, row);
    earlier.size += later.size;
    deferred_->pop_back();
  }

  void defer(Matrix matrix, std::size_t size) {
    if (!deferred_) deferred_ = std::make_unique<std::vector<Deferred>>();
    auto& stack = *deferred_;
    stack.push_back({std::move(matrix), size});
    while (stack.size() > 1 && 2 * stack.back().size > stack.end()[-2].size) merge_last_two();
    if (2 * stack.front().size > size_) values();
  }

  Scope scope_{-1, -1};
  std::size_t size_ =
      0;  // The factors in this one, long weights counting for more: a proxy for bits.
  Values values_{};
  std::unique_ptr<std::vector<Deferred>> deferred_;
};

}  // namespace sharp2sat
