// Counts a subproblem of up to 64 variables without weights, with no cache.
//
// The variables with few neighbours are put into groups, between which there is no clause. Each
// group gets a table of all its subsets' counts. The other variables are the *cutset*: it is small
// and dense, so its models are few. They are listed, and each adds a product of one entry from each
// table. A model of the cutset takes no branch that could be mispredicted, and costs about a
// hundredth of a node of the search.
#pragma once

#include <array>
#include <bit>
#include <vector>

#include "formula/mask.hpp"
#include "runtime/dispatch.hpp"
#include "search/subset_table.hpp"

namespace sharp2sat {

class SmallCounter {
 public:
  struct Result {
    std::int64_t models;  // 0 if the cutset had too many.
    std::size_t steps;
  };

  bool worth_trying(int variables) const { return variables <= limit(); }

  // To be filled before each count. By literal: the variables that it settles.
  std::span<Mask> settled() { return settled_; }

  // No literal may fail. The size that is worth trying drifts to where most counts just succeed.
  Result count(int variables) {
    pack(loose_components(variables), variables);
    renumber();
    Result result{0, kStepsPerVariable * variables};
    const std::size_t allowed = allowed_steps(variables), listed = list_cutset(variables, allowed);
    if (listed) {
      result.models = sum_of_products(listed);
      result.steps += listed;
      for (const SubsetTable& table : tables_) result.steps += table.entries() / kEntriesPerStep;
      if (variables + 2 >= limit() && limit() < kMostVariables) credit_++;
    } else {
      result.steps += allowed / 2;
      if (limit() > 0) credit_ -= kCreditPerVariable;
    }
    return result;
  }

 private:
  static constexpr int kMostVariables = 64, kGroups = 4, kCreditPerVariable = 16;
  static constexpr std::size_t kMostSteps = 8000, kStepsPerVariable = 12, kEntriesPerStep = 16;
  static_assert(std::bit_width(kMostSteps) + kGroups * SubsetTable::kMostVariables < 62);

  struct Components {
    std::array<Mask, kMostVariables> of_variable;
    Mask variables = 0;
  };

  static int size_of(Mask set) { return std::popcount(set); }
  int limit() const { return credit_ / kCreditPerVariable; }

  // A fit to what the search takes for a subproblem of this size.
  static std::size_t allowed_steps(std::size_t n) {
    return std::min(kMostSteps, 500 + n * n * n * n * n / 15000);
  }

  // Takes the variables by rising degree, and leaves out each that would make a component too
  // large.
  Components loose_components(int variables) const {
    std::array<Mask, kMostVariables> by_degree{};
    Mask degrees = 0;
    for (int v = 0; v < variables; v++) {
      const int degree = size_of(near(v)) - 1;
      by_degree[degree] |= bit(v), degrees |= bit(degree);
    }
    Components found;
    const auto take = [&](int v) {
      Mask merged = bit(v);
      for (Mask others = near(v) & found.variables; others; others &= ~merged) {
        merged |= found.of_variable[std::countr_zero(others)];
      }
      if (size_of(merged) > SubsetTable::kMostVariables) return;
      found.variables |= merged;
      for_each_bit(merged, [&](int u) { found.of_variable[u] = merged; });
    };
    for_each_bit(degrees, [&](int degree) { for_each_bit(by_degree[degree], take); });
    return found;
  }

  Mask near(int v) const { return settled_[2 * v] | settled_[2 * v + 1]; }

  // Each component goes to the smallest group, the large ones first. What fits none is cutset.
  void pack(const Components& components, int variables) {
    constexpr int kLargeFrom = 4;
    groups_.fill(0);
    cutset_ = ~Mask(0) >> (kMostVariables - variables);
    for (const int least : {kLargeFrom, 1}) {
      for (Mask left = components.variables & cutset_; left;) {
        const Mask component = components.of_variable[std::countr_zero(left)];
        left &= ~component;
        if (size_of(component) < least) continue;
        Mask& group = *std::ranges::min_element(groups_, {}, size_of);
        if (size_of(group | component) > SubsetTable::kMostVariables) continue;
        group |= component, cutset_ &= ~component;
      }
    }
  }

  // Group after group, and the cutset last.
  void renumber() {
    for (int i = 0; i < kGroups; i++) starts_[i + 1] = starts_[i] + size_of(groups_[i]);
    const BitExtractor extract = extract_;
    auto next = left_.begin();
    const auto add = [&](int v) {
      for (const Mask old : {settled_[2 * v], settled_[2 * v + 1]}) {
        Mask fresh = extract(old, cutset_) << starts_[kGroups];
        for (int i = 0; i < kGroups; i++) fresh |= extract(old, groups_[i]) << starts_[i];
        *next++ = ~fresh;
      }
    };
    for (const Mask group : groups_) for_each_bit(group, add);
    for_each_bit(cutset_, add);
  }

  // Lists what each model of the cutset leaves free, and returns their number: 0 if it is too high.
  std::size_t list_cutset(int variables, std::size_t allowed) {
    if (open_.size() < allowed + 3) open_.resize(allowed + 3), done_.resize(allowed + 3);
    Mask *const open = open_.data(), *const done = done_.data();
    const Mask first_of_cutset = bit(starts_[kGroups]);
    done[0] = open[0] = ~Mask(0) >> (kMostVariables - variables);
    if (!cutset_) return 1;
    std::size_t opened = 1, listed = 0;
    for (std::size_t next = 0; next < opened; next++) {
      if (opened > allowed) return 0;
      const Mask set = open[next];
      const int v = std::bit_width(set) - 1;
      for (const int value : {0, 1}) {
        // It is written to both lists, and kept in one.
        const Mask rest = done[listed] = open[opened] = set & left_[2 * v + value];
        const std::size_t for_done = rest < first_of_cutset ? 1 : 0;
        listed += for_done, opened += 1 - for_done;
      }
    }
    return listed;
  }

  std::int64_t sum_of_products(std::size_t listed) {
    for (int i = 0; i < kGroups; i++) tables_[i].fill(left_, starts_[i], size_of(groups_[i]));
    std::int64_t sum = 0;
    for (const Mask free : std::span(done_).first(listed)) {
      std::int64_t product = 1;
      for (const SubsetTable& table : tables_) product *= table[free];
      sum += product;
    }
    return sum;
  }

  int credit_ = 32 * kCreditPerVariable;
  std::array<Mask, 2 * kMostVariables> settled_, left_;  // The second under the new numbers.
  std::array<Mask, kGroups> groups_;
  Mask cutset_;
  std::array<int, kGroups + 1> starts_{};
  std::array<SubsetTable, kGroups> tables_;
  std::vector<Mask> open_, done_;
  BitExtractor extract_;
};

}  // namespace sharp2sat
