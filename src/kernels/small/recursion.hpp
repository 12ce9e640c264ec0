// Answers for a small formula by branching, components and a cache. It needs no simplifying and no
// plan, which would take a hundred times as long as a typical run.
#pragma once

#include <memory>
#include <vector>

#include "search/small.hpp"
#include "small/answers.hpp"

namespace sharp2sat {

// It may serve many formulas in turn, on one thread.
template <class Answer>
class SmallRecursion {
 public:
  // Gives nothing if there is no model, or after so many branchings.
  std::optional<Answer> run(SmallFormula& formula, std::int64_t most_branchings) {
    const auto forced = formula.propagate();
    if (!forced) return std::nullopt;
    if constexpr (std::is_same_v<Answer, SmallCount>) {
      if (formula.variables >= kByTablesFrom && !forced->settled()) {
        if (const std::uint64_t models = by_tables(formula)) return SmallCount{models};
      }
    }
    formula_ = &formula, branchings_left_ = most_branchings;
    index_bits_ = std::clamp(formula.variables / 3, 2, kMostIndexBits);
    keys_.assign(std::size_t(1) << index_bits_, 0);
    if (answers_.size() < keys_.size()) answers_.resize(keys_.size());
    Answer answer = of_set((bit(formula.variables) - 1) & ~forced->settled());
    answer.with_true(forced->made_true);
    return branchings_left_ < 0 ? std::nullopt : std::optional(answer);
  }

 private:
  static constexpr int kMostIndexBits = sizeof(Answer) <= 16 ? 14 : 11;
  static constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;

  static constexpr int kByTablesFrom = 14;  // Variables.

  // As the search counts its leaves. 0 if that fails.
  std::uint64_t by_tables(const SmallFormula& formula) {
    if (!counter_) counter_.reset(new SmallCounter);
    for (int x = 0; x < 2 * formula.variables; x++) {
      counter_->settled()[x] = formula.effect(x).settled();
    }
    return counter_->count(formula.variables).models;
  }

  Answer of_set(Mask set) {
    Answer answer;
    while (set) {
      const int start = std::countr_zero(set);
      const Mask component = component_of(start, set);
      set &= ~component;
      if (component == bit(start)) {
        answer.with_free(start);
      } else {
        answer.multiply(of_component(component));
      }
    }
    return answer;
  }

  Mask component_of(int start, Mask set) const {
    Mask reached = formula_->near(start) & set;
    for (Mask followed = bit(start); reached != followed && reached != set;) {
      const Mask wave = reached & ~followed;
      followed = reached;
      for_each_bit(wave, [&](int v) { reached |= formula_->near(v) & set; });
    }
    return reached;
  }

  // The result lies in the cache, and lasts until the next call.
  const Answer& of_component(Mask set) {
    const std::size_t place = set * kGoldenRatio >> (64 - index_bits_);
    if (keys_[place] == set) return answers_[place];
    Answer answer;
    if (--branchings_left_ >= 0) {
      const int v = pivot(set);
      answer = of_branch(set, 2 * v + 1);
      answer.add(of_branch(set, 2 * v));
    }
    keys_[place] = set;
    return answers_[place] = answer;
  }

  Answer of_branch(Mask set, int literal) {
    const SmallFormula::Effect effect = formula_->effect(literal);
    Answer answer = of_set(set & ~effect.settled());
    answer.with_true(set & effect.made_true);
    return answer;
  }

  int pivot(Mask set) const {
    constexpr int kPlaces = 64;
    int best = 0;
    for_each_bit(set, [&](int v) {
      const int low = std::popcount(formula_->effect(2 * v).settled() & set);
      const int high = std::popcount(formula_->effect(2 * v + 1).settled() & set);
      best = std::max(best, low * high * kPlaces + v);
    });
    return best % kPlaces;
  }

  const SmallFormula* formula_ = nullptr;
  std::int64_t branchings_left_ = 0;
  int index_bits_ = 0;
  std::vector<Mask> keys_;  // The empty set is never looked up, so it marks a free entry.
  std::vector<Answer> answers_;
  std::unique_ptr<SmallCounter> counter_;
};

}  // namespace sharp2sat
