// Fills dense tables from the leaves up, and comes down through them for totals and for models.
#pragma once

#include "dense/factors.hpp"
#include "dense/projection.hpp"
#include "dense/range.hpp"
#include "numbers/choices.hpp"
#include "tables/plain.hpp"
#include "tables/traversal.hpp"

namespace sharp2sat {

struct DenseSettings {
  int threads;
  std::size_t bytes;
  double kept_states;
};

// `Number` is that of the entries. For doubles, weights and results are `Rounded`.
template <class Number>
class DenseRun {
 public:
  static constexpr bool kDoubles = std::is_same_v<Number, double>;
  using Weight = std::conditional_t<kDoubles, Rounded, Number>;

  DenseRun(const Factors<Weight>& weights, DenseSettings settings, Watch& watch)
      : layout_(weights.layout),
        weights_(weights),
        watch_(watch),
        pool_(settings.bytes),
        team_(settings.threads, watch),
        nodes_(all_nodes(layout_.tree)),
        traversal_(
            layout_.tree, {nodes_, settings.threads, settings.kept_states, {}},
            [this](int node) { return layout_.states(node); },
            [this](int node, const Table* near, const Table* far) {
              return fill(node, near, far);
            }) {}

  Weight count() {
    Traversal::Stack waiting;
    for (const int node : nodes_) traversal_.advance(node, waiting);
    return value(waiting.back().get(), 0);
  }

  // The weight of the models that hold each literal, and if `on_edges` each pair of literals. A
  // state's derivative is the weight of all that lies outside its subtree.
  Factors<Weight> totals(bool on_edges) {
    Factors<Weight> totals(layout_, Weight(0));
    std::vector<Owned> derivatives;
    derivatives.push_back(std::make_unique<DenseTable>(pool_, 1, false));
    *derivatives[0]->data() = Number(1);
    traversal_.downwards([&](int node, const Table* near, const Table* far) {
      const Owned outside = std::move(derivatives.back()), own = local_weights(node);
      derivatives.pop_back();
      const int bits = bits_of(node);
      Operands all = operands(node, own.get(), near, far);
      all.push_back({outside.get(), layout_.mask_in(node, layout_.boundary(node))});
      if (own) add_totals(node, all, on_edges, totals);
      for (const Table* child : {far, near}) {
        if (!child) continue;
        Operands others = all;
        const auto left_out = std::ranges::find(others, child, &Operand::table);
        const Mask target = left_out->mask;
        others.erase(left_out);
        derivatives.push_back(project(bits, others, target));
      }
    });
    return totals;
  }

  // All models go down together, so each table is needed once. `choices.hpp` explains `choose`.
  template <class Choose>
  Drawn<Weight> draw(std::size_t models, Choose choose) {
    const std::size_t variables = layout_.tree.node_of.size();
    Drawn<Weight> drawn{std::vector<char>(models * variables), Weight(1)};
    using Goal = typename Choose::Goal;
    std::vector<std::vector<Goal>> goals(1);  // For each subtree that is yet to come, by model.
    for (std::size_t m = 0; m < models; m++) goals[0].push_back(choose.goal(m));
    traversal_.downwards([&](int node, const Table* near, const Table* far) {
      if (drawn.total.is_zero()) return;
      std::vector<Goal> own = std::move(goals.back()), far_goals(far ? models : 0);
      goals.pop_back();
      const int variable = layout_.tree.nodes[node].variable;
      const std::array<int, 2> children = layout_.tree.children(node);
      for (std::size_t m = 0; m < models; m++) {
        if (m % 256 == 255) watch_.check();
        char* const values = &drawn.values[m * variables];
        const auto below = [&](const Table* table, int side) {
          return table ? value(table, index_of(children[side], values)) : Weight(1);
        };
        std::array<Weight, 2> terms{Weight(0), Weight(0)};
        for (int b = 0; b < (variable < 0 ? 1 : 2); b++) {
          if (variable >= 0) values[variable] = char(b);
          terms[b] = local_weight(node, values) * below(near, 0) * below(far, 1);
        }
        const Weight total = terms[0] + terms[1];
        if (node == nodes_.back() && (drawn.total = total).is_zero()) return;
        const std::size_t chosen = choose.pick(std::span<const Weight>(terms), total, own[m]);
        if (variable >= 0) values[variable] = char(chosen);
        if (far) far_goals[m] = choose.split(below(near, 0), below(far, 1), own[m]);
      }
      if (far) goals.push_back(std::move(far_goals));
      if (near) goals.push_back(std::move(own));
    });
    return drawn;
  }

 private:
  struct DenseTable final : TableOf<Number> {
    using TableOf<Number>::TableOf;
    Range range;  // For doubles.
  };
  using Owned = std::unique_ptr<DenseTable>;
  struct Operand {
    const Table* table;
    Mask mask;
  };
  using Operands = std::vector<Operand>;

  static std::vector<int> all_nodes(const Tree& tree) {
    std::vector<int> nodes(tree.size());
    std::iota(nodes.begin(), nodes.end(), 0);
    return nodes;
  }
  static const DenseTable& dense(const Table* table) {
    return *static_cast<const DenseTable*>(table);
  }
  static Mask all_of(int bits) { return (Mask(1) << bits) - 1; }
  int bits_of(int node) const { return int(layout_.bags[node].size()); }

  Weight value(const Table* table, Mask index) const {
    if constexpr (kDoubles) {
      return Rounded::of(dense(table).data()[index], dense(table).range.exponent);
    } else {
      return dense(table).data()[index];
    }
  }

  Mask index_of(int node, const char* values) const {
    Mask index = 0;
    int bit = 0;
    for (const int member : layout_.boundary(node))
      index |= Mask(values[layout_.tree.nodes[member].variable]) << bit++;
    return index;
  }

  // Of the node's variable and of its edges upwards, in one model.
  Weight local_weight(int node, const char* values) const {
    const int variable = layout_.tree.nodes[node].variable;
    if (variable < 0) return Weight(1);
    Weight weight = weights_.by_literal[2 * variable + values[variable]];
    for (const int upper : layout_.neighbours[node]) {
      const int cell = 2 * values[layout_.tree.nodes[upper].variable] + values[variable];
      weight = weight * weights_.by_edge[layout_.edge(node, upper)][cell];
    }
    return weight;
  }

  // For doubles it has all the variables of a block, so that vectors can read it.
  Mask local_mask(int node) const {
    const Mask lowest = all_of(kDoubles ? std::min(bits_of(node), kBlockBits) : 1);
    return lowest | layout_.mask_in(node, layout_.neighbours[node]);
  }

  // The same as a table, which is doubled for each further variable. Null without a variable.
  Owned local_weights(int node) {
    const int variable = layout_.tree.nodes[node].variable;
    if (variable < 0) return nullptr;
    const Mask mask = local_mask(node), adjacent = layout_.mask_in(node, layout_.neighbours[node]);
    auto table = std::make_unique<DenseTable>(pool_, Mask(1) << std::popcount(mask), false);
    const auto as_entries = [&](const auto& weights) {
      if constexpr (kDoubles) {
        return table->range.take(weights);
      } else {
        return weights;
      }
    };
    Number* const entries = table->data();
    const Weight* own = &weights_.by_literal[2 * variable];
    std::ranges::copy(as_entries(std::array{own[0], own[1]}), entries);
    Mask size = 2;
    for (Mask rest = mask - 1; rest; rest &= rest - 1, size *= 2) {
      const int bit = std::countr_zero(rest);
      if (!(adjacent >> bit & 1)) {
        std::copy_n(entries, size, entries + size);
        continue;
      }
      const auto cells = as_entries(weights_.by_edge[layout_.edge(node, layout_.bags[node][bit])]);
      for (Mask j = 0; j < size; j += 2) {
        if (j % (1 << 16) == 1 << 15) watch_.check();
        for (const int b : {0, 1}) {
          entries[size + j + b] = entries[j + b] * cells[2 + b];
          entries[j + b] = entries[j + b] * cells[b];
        }
      }
    }
    return table;
  }

  Operands operands(int node, const Table* own, const Table* near, const Table* far) const {
    const std::array<int, 2> children = layout_.tree.children(node);
    Operands found;
    found.reserve(4);
    if (near) found.push_back({near, layout_.mask_in(node, layout_.boundary(children[0]))});
    if (far) found.push_back({far, layout_.mask_in(node, layout_.boundary(children[1]))});
    if (own) found.push_back({own, local_mask(node)});
    return found;
  }

  Owned fill(int node, const Table* near, const Table* far) {
    const Owned own = local_weights(node);
    const Mask boundary = layout_.mask_in(node, layout_.boundary(node));
    Owned table = project(bits_of(node), operands(node, own.get(), near, far), boundary);
    watch_.check(Mask(1) << bits_of(node));
    return table;
  }

  Owned project(int bits, const Operands& operands, Mask target) {
    // Threads share out the result's blocks, so a small result of a large sum takes two stages.
    constexpr int kSharedBits = 3, kLargeSum = 16;
    if (bits >= kLargeSum && std::popcount(target >> kBlockBits) < kSharedBits) {
      const Mask wider = target | all_of(kSharedBits) << (bits - kSharedBits);
      const Owned partial = project(bits, operands, wider);
      const int left = std::popcount(wider);
      return project(left, {{partial.get(), all_of(left)}}, BitExtractor()(target, wider));
    }
    auto table = std::make_unique<DenseTable>(pool_, Mask(1) << std::popcount(target), false);
    Projection<Number> projection(bits, target);
    for (const auto [operand, mask] : operands) projection.add_operand(dense(operand).data(), mask);
    if constexpr (kDoubles) {
      std::array<Range, 4> ranges;
      for (std::size_t k = 0; k < operands.size(); k++) ranges[k] = dense(operands[k].table).range;
      table->range = Range::centring(ranges);
      projection.scale = std::ldexp(1, int(table->range.least));
      for (std::size_t k = 0; k < operands.size(); k++) table->range = table->range * ranges[k];
    }
    projection.run(table->data(), team_, watch_);
    table->range.least = projection.extremes.least(), table->range.top = projection.extremes.top();
    return table;
  }

  // The joint table of the node's variable and its neighbours loses one neighbour after another.
  void add_totals(int node, const Operands& all, bool on_edges, Factors<Weight>& totals) {
    const std::span<const int> uppers =
        on_edges ? layout_.neighbours[node] : std::span<const int>();
    Owned joint = project(bits_of(node), all, 1 | layout_.mask_in(node, uppers));
    for (int last = int(uppers.size()); last > 0; last--) {
      const Operands whole{{joint.get(), all_of(last + 1)}};
      const Owned pair = project(last + 1, whole, 1 | Mask(1) << last);
      for (const int cell : {0, 1, 2, 3})
        totals.by_edge[layout_.edge(node, uppers[last - 1])][cell] = value(pair.get(), cell);
      joint = project(last + 1, whole, all_of(last));
    }
    const int variable = layout_.tree.nodes[node].variable;
    for (const int b : {0, 1}) totals.by_literal[2 * variable + b] = value(joint.get(), b);
  }

  const DenseLayout& layout_;
  const Factors<Weight>& weights_;
  Watch& watch_;
  Pool pool_;
  Team team_;
  const std::vector<int> nodes_;
  Traversal traversal_;
};

// Its vector loops are compiled with the engines, which are optimised most.
extern template class DenseRun<double>;

}  // namespace sharp2sat
