// Counts a small subproblem by going through its models, with no components and no cache.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace sharp2sat {

// A table holds the count of every subset of the lowest variables, so only the assignments of the
// others are gone through. A step has no branch to mispredict, and costs a hundredth of a node of
// the search. That pays up to about 16 variables in a sparse formula, and 40 in a dense one.
class SmallCounter {
 public:
  struct Result {
    int models;  // 0 if there were too many.
    std::size_t steps;
  };

  bool worth_trying(int variables) const { return variables <= limit(); }

  // To be filled before each count. By literal: the variables that it leaves free.
  std::span<std::uint64_t> left() { return left_; }

  // No literal may fail. The size that is worth trying drifts to where most counts just succeed.
  Result count(int variables) {
    const Result result = enumerate(variables);
    if (!result.models) {
      credit_ -= kCreditPerVariable;
    } else if (variables + 2 >= limit() && limit() < kMostVariables) {
      credit_++;
    }
    return result;
  }

 private:
  static constexpr int kMostVariables = 64, kMostTabled = 10, kCreditPerVariable = 16;
  static constexpr std::size_t kMostSteps = 8000;

  int limit() const { return credit_ / kCreditPerVariable; }

  // A fit to what the search takes for a subproblem of this size.
  static std::size_t allowed_steps(std::size_t n) {
    return std::min(kMostSteps, 100 + n * n * n * n * n / 15000);
  }

  Result enumerate(int variables) {
    const int tabled = std::min(kMostTabled, (variables + 1) / 2);
    const std::uint64_t subsets = 1 << tabled;
    table_[0] = 1, table_[subsets] = 0;
    for (int v = 0; v < tabled; v++) {
      const std::uint64_t first = left_[2 * v], second = left_[2 * v + 1], top = 1 << v;
      for (std::uint64_t set = 0; set < top; set++) {
        table_[top + set] = table_[set & first] + table_[set & second];
      }
    }
    const std::size_t allowed = allowed_steps(variables);
    if (queue_.size() < allowed + 2) queue_.resize(allowed + 2);
    std::uint64_t* const queue = queue_.data();
    queue[0] = ~std::uint64_t(0) >> (64 - variables);
    std::size_t end = 1;
    int models = 0;  // A step adds 2^11 at most.
    for (std::size_t next = 0; next < end; next++) {
      if (end > allowed) return {0, next};
      const std::uint64_t set = queue[next];
      const int v = 63 - std::countl_zero(set);
      for (const int value : {0, 1}) {
        const std::uint64_t rest = set & left_[2 * v + value];
        models += table_[std::min(rest, subsets)];
        queue[end] = rest, end += rest >= subsets;
      }
    }
    return {models, end};
  }

  int credit_ = 16 * kCreditPerVariable;
  std::uint64_t left_[2 * kMostVariables];
  std::uint16_t table_[(1 << kMostTabled) + 1];
  std::vector<std::uint64_t> queue_;
};

}  // namespace sharp2sat
