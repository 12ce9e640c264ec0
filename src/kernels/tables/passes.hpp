// What the way down through the tables yields: each literal's share of the count, and models.
#pragma once

#include "numbers/choices.hpp"
#include "tables/plain.hpp"
#include "tables/run.hpp"

namespace sharp2sat {

// Leaves in `tables.totals`, for each literal, the weight of the models that hold it. A state's
// derivative is the weight of all that lies outside its subtree. `unit()` is that of the root, and
// `reverse` finds the children's from a step's own, and adds the step's literals' totals.
//
// With a mirror, the literals below the copy are left at zero.
template <class Numbers>
void literal_totals(const Layout& layout, RunSettings settings, Numbers& tables, Watch& watch) {
  std::vector<std::unique_ptr<Table>> waiting;
  waiting.push_back(tables.unit());
  Run run(layout, settings, tables, watch);
  run.downwards([&](const Step& step, const Table* near, const Table* far) {
    const std::unique_ptr<Table> own = std::move(waiting.back());
    waiting.pop_back();
    Derivatives derivatives = tables.reverse(step, *own, near, far, run.stepper);
    for (const int side : {1, 0}) {
      const int child = step.children[side];
      if (child >= 0 && child != settings.mirrored.copy)
        waiting.push_back(std::move(derivatives[side]));
    }
  });
}

// The literals that one model's choices have forced so far. Within a subtree they are its state.
class ForcedLevels {
 public:
  explicit ForcedLevels(const Layout& layout)
      : layout_(layout), forced_(layout.node_of_level.size()) {}

  bool allows(const Term& term) const {
    return std::ranges::none_of(term.events,
                                [&](Event e) { return !e.forces && forced_[e.level]; });
  }

  void apply(const Term& term) {
    for (const auto [level, forces] : term.events) forced_[level] = forced_[level] || forces;
  }

  std::uint32_t rank_after(const Term& term, int child) const {
    std::uint64_t rank = 0;
    std::size_t pending = term.events.size();
    for (Family f = layout_.states[child]; layout_.diagram[f].sets > 1;) {
      const Diagram::Node& node = layout_.diagram[f];
      while (pending && term.events[pending - 1].level > node.level) pending--;
      const bool with =
          forced_[node.level] || (pending && term.events[pending - 1] == Event{node.level, true});
      if (with) rank += layout_.diagram[node.without].sets;
      f = with ? node.with : node.without;
    }
    return std::uint32_t(rank);
  }

 private:
  const Layout& layout_;
  std::vector<bool> forced_;
};

// All models go down together, so each table is needed once.
template <class Numbers, class Choose>
auto draw(const Layout& layout, RunSettings settings, Numbers& tables, std::size_t models,
          Choose choose, Watch& watch) {
  using Number = typename Numbers::Number;
  const std::size_t n = layout.tree.node_of.size();
  Drawn<Number> drawn{std::vector<char>(models * n), tables.one()};
  std::vector<ForcedLevels> forced(models, ForcedLevels(layout));
  using Goal = typename Choose::Goal;
  std::vector<std::vector<Goal>> goals(1);  // For each subtree that is yet to come, by model.
  for (std::size_t m = 0; m < models; m++) goals[0].push_back(choose.goal(m));
  Run(layout, settings, tables, watch)
      .downwards([&](const Step& step, const Table* near, const Table* far) {
        std::vector<Number> weights, terms(step.terms.size());
        for (const Term& term : step.terms) weights.push_back(tables.weight(term));
        if (drawn.total.is_zero()) return;
        std::vector<Goal> own = std::move(goals.back()), far_goals(far ? models : 0);
        goals.pop_back();
        for (std::size_t m = 0; m < models; m++) {
          if (m % 64 == 0) watch.check();
          const auto below = [&](const Term& term, int side) {
            return tables.value(side ? *far : *near,
                                forced[m].rank_after(term, step.children[side]));
          };
          Number total = 0;
          for (std::size_t t = 0; t < terms.size(); t++) {
            const Term& term = step.terms[t];
            terms[t] = 0;
            if (!forced[m].allows(term)) continue;
            terms[t] = weights[t];
            if (near) terms[t] = terms[t] * below(term, 0);
            if (far) terms[t] = terms[t] * below(term, 1);
            total = total + terms[t];
          }
          if (step.top == layout.tree.size() - 1 && (drawn.total = total).is_zero()) return;
          const std::size_t t = choose.pick(std::span<const Number>(terms), total, own[m]);
          const Term& chosen = step.terms[t];
          if (near && !std::is_empty_v<Goal>) {
            const Number first = below(chosen, 0);
            if (far) far_goals[m] = choose.split(weights[t] * first, below(chosen, 1), own[m]);
            choose.split(first, weights[t], own[m]);
          }
          forced[m].apply(chosen);
          for (const int literal : chosen.literals)
            drawn.values[m * n + variable_of(literal)] = literal & 1;
        }
        if (far) goals.push_back(std::move(far_goals));
        if (near) goals.push_back(std::move(own));
      });
  return drawn;
}

}  // namespace sharp2sat
