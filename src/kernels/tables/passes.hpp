// What the way down through the tables yields: each literal's share of the count, and models.
#pragma once

#include "numbers/choices.hpp"
#include "tables/plain.hpp"
#include "tables/run.hpp"

namespace sharp2sat {

// For each literal, the weight of the models that hold it. A state's derivative is the weight of
// all that lies outside its subtree.
template <class Ring>
auto literal_totals(const Layout& layout, RunSettings settings, PlainTables<Ring>& tables,
                    Watch& watch) {
  using Number = typename Ring::Number;
  using Derivatives = TableOf<Number>;
  const Ring ring = tables.ring;
  std::vector<Number> totals(layout.level_of.size());
  std::vector<std::unique_ptr<Derivatives>> derivatives;
  derivatives.push_back(std::make_unique<Derivatives>(tables.pool, 1));
  derivatives[0]->data()[0] = tables.one();
  Run run(layout, settings, tables, watch);
  run.downwards([&](const Step& step, const Table* near, const Table* far) {
    const auto own = std::move(derivatives.back());
    derivatives.pop_back();
    auto near_derivatives = std::make_unique<Derivatives>(tables.pool, near ? near->states : 1);
    auto far_derivatives = std::make_unique<Derivatives>(tables.pool, far ? far->states : 1);
    const std::vector<Number> weights = tables.weights(step);
    std::vector<Number> by_term(weights.size());
    // Several states add to one entry of a child, so this runs on one thread.
    run.stepper.each_block(
        step, 2,
        [&](const Block& block) {
          for (const Gather& gather : block.gathers) {
            const Number *out = own->data(), *x = tables.entries(near), *y = tables.entries(far);
            Number *dx = near_derivatives->data(), *dy = far_derivatives->data();
            const Number weight = weights[gather.term];
            const Ranks offset = gather.offset;
            Number sum{};
            for (const Ranks link : gather.links) {
              const auto [i, j, k] = link + offset;
              Number derivative = ring.multiply(weight, out[i]);
              if (far) {
                dy[k] = ring.add(dy[k], ring.multiply(derivative, x[j]));
                derivative = ring.multiply(derivative, y[k]);
              }
              dx[j] = ring.add(dx[j], derivative);
              sum = ring.add(sum, ring.multiply(derivative, x[j]));
            }
            by_term[gather.term] = ring.add(by_term[gather.term], sum);
          }
        },
        Stepper::kOneThread);
    for (std::size_t t = 0; t < by_term.size(); t++) {
      for (const int literal : step.terms[t].literals)
        totals[literal] = ring.add(totals[literal], by_term[t]);
    }
    if (far) derivatives.push_back(std::move(far_derivatives));
    if (near) derivatives.push_back(std::move(near_derivatives));
  });
  return totals;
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
