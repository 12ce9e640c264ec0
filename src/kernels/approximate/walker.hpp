// A formula with weights, and a walk through it that removes and assigns variables.
#pragma once

#include "formula/cnf.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

struct Model {
  std::vector<int> literals;  // By variable.
};

// It must have a model. Each weight is positive, and at most 1; one that is tiny may stand as 0.
struct Field {
  Field(const Cnf& cnf, std::vector<double> weights, Watch& watch);
  // The same formula, with guesses for the phase that the model is in.
  Field(const Field& other, const Model& model, Watch& watch);

  int variables() const { return implied.size() / 2; }

  Graph implied;  // The likeliest come first, which takes hubs out of later walks.
  std::vector<double> weights;
  std::vector<double> guess;  // Of each literal's probability, by mean-field theory.

 private:
  void settle_guesses(Watch& watch);
};

// The vertices of `chosen` in turn, always one with most clauses among those that are left.
std::vector<int> hubs_first(const Field& field, std::span<const int> chosen);

class Walker {
 public:
  enum State : char { kFree, kHolds, kFails, kRemoved };

  explicit Walker(const Field& field) : field_(field), states_(field.implied.size(), kFree) {}

  State operator[](int literal) const { return states_[literal]; }
  std::size_t mark() const { return trail_.size(); }
  std::span<const int> since(std::size_t mark) const { return std::span(trail_).subspan(mark); }

  // Takes the literal's variable out of the formula, with its clauses.
  void remove(int literal) { set(literal, kRemoved, kRemoved); }

  // False after a conflict. What is left after any other assignment has a model.
  bool assign(int literal) {
    std::size_t next = mark();
    for (set(literal, kHolds, kFails); next < trail_.size(); next++) {
      for (const int y : field_.implied[trail_[next]]) {
        if (states_[y] == kFails) return false;
        if (states_[y] == kFree) set(y, kHolds, kFails);
      }
    }
    return true;
  }

  // Assigns a free literal, or after a conflict its negation. Returns whether the literal holds.
  bool assign_or_negate(int literal) {
    const std::size_t before = mark();
    if (assign(literal)) return true;
    undo(before);
    assign(negation(literal));
    return false;
  }

  // Every variable must have been assigned.
  Model model() const {
    Model found{std::vector<int>(trail_.size())};
    for (const int x : trail_) found.literals[variable_of(x)] = x;
    return found;
  }

  void undo(std::size_t mark) {
    for (; trail_.size() > mark; trail_.pop_back()) {
      states_[trail_.back()] = states_[negation(trail_.back())] = kFree;
    }
  }

 private:
  void set(int literal, State own, State other) {
    states_[literal] = own, states_[negation(literal)] = other, trail_.push_back(literal);
  }

  const Field& field_;
  std::vector<State> states_;
  std::vector<int> trail_;
};

}  // namespace sharp2sat
