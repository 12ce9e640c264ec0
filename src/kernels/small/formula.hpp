// A formula whose sets of variables fit one word, with every literal's propagation worked out.
#pragma once

#include <algorithm>
#include <optional>

#include "formula/cnf.hpp"
#include "formula/mask.hpp"

namespace sharp2sat {

class SmallFormula {
 public:
  static constexpr int kMostVariables = 63;  // So that every count fits a word too.

  // What a literal settles.
  struct Effect {
    Mask made_true, made_false;

    Mask settled() const { return made_true | made_false; }
    bool is_conflict() const { return made_true & made_false; }
    void add(Effect other) { made_true |= other.made_true, made_false |= other.made_false; }
  };

  explicit SmallFormula(int variables) : variables(variables) {
    for (int x = 0; x < 2 * variables; x++) effects_[x] = of_itself(x);
  }

  void add_clause(int first, int second) {
    effects_[negation(first)].add(of_itself(second));
    effects_[negation(second)].add(of_itself(first));
  }

  // Call it once, after the last clause. Returns what holds in every model, or nothing if there is
  // no model. No literal of the other variables fails.
  std::optional<Effect> propagate() {
    for (int x = 0; x < 2 * variables; x++) close(x);
    Effect forced{};
    for (int x = 0; x < 2 * variables; x++) {
      if (effects_[x].is_conflict()) forced.add(effects_[negation(x)]);
    }
    for (int v = 0; v < variables; v++) {
      near_[v] = effects_[2 * v].settled() | effects_[2 * v + 1].settled();
    }
    return forced.is_conflict() ? std::nullopt : std::optional(forced);
  }

  Effect effect(int literal) const { return effects_[literal]; }
  Mask near(int v) const { return near_[v]; }  // What either value settles.

  int variables;

 private:
  static Effect of_itself(int x) {
    const Mask own = bit(variable_of(x));
    return x % 2 ? Effect{own, 0} : Effect{0, own};
  }

  void close(int literal) {
    Effect& reached = effects_[literal];
    Effect followed = of_itself(literal);
    while (true) {
      const Mask fresh_true = reached.made_true & ~followed.made_true;
      const Mask fresh_false = reached.made_false & ~followed.made_false;
      if (!fresh_true && !fresh_false) return;
      followed = reached;
      for_each_bit(fresh_true, [&](int v) { reached.add(effects_[2 * v + 1]); });
      for_each_bit(fresh_false, [&](int v) { reached.add(effects_[2 * v]); });
    }
  }

  Effect effects_[2 * kMostVariables];
  Mask near_[kMostVariables];
};

}  // namespace sharp2sat
