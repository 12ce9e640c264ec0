#include "tables/layout.hpp"

namespace sharp2sat {
namespace {

// Derives the states of a child from those of its parent.
class Deriver {
 public:
  struct Image {
    Family family;
    double sources;  // The parent's states that the events allow.
  };

  Deriver(Layout& layout, std::uint64_t effort, Watch& watch)
      : layout_(layout), diagram_(layout.diagram), effort_(effort), watch_(watch) {}

  Image image(Family states, std::span<const Event> events, int child) {
    events_ = events, child_ = child, stamp_++;
    images_.resize(diagram_.size());
    while (extents_.size() < diagram_.size()) {
      const Diagram::Node& node = diagram_[Family(extents_.size())];
      const Extent a = extents_[node.without], b = extents_[node.with];
      const int own = layout_.node_of_level[node.level];
      extents_.push_back({std::min({a.first, b.first, own}), std::max({a.last, b.last, own})});
    }
    if (unions_.size() < std::min(diagram_.size(), kMostUnions)) unions_.resize(4 * unions_.size());
    return image_below(states, events.size(), 0);
  }

  Family unite(Family x, Family y, unsigned depth = 0) {
    if (x > y) std::swap(x, y);
    if (x == kNoSet || x == y) return y;
    Union& known = unions_[mix(std::uint64_t(x) << 32 | y) & (unions_.size() - 1)];
    if (known.x == x && known.y == y) return known.result;
    spend();
    Diagram::Node a = diagram_[x], b = diagram_[y];
    if (a.level < b.level) a = {b.level, x, kNoSet, 0, 0};
    if (b.level < a.level) b = {a.level, y, kNoSet, 0, 0};
    const Family result = watch_.descend(depth, [&] {
      const Family without = unite(a.without, b.without, depth + 1);
      return diagram_.make(a.level, without, unite(a.with, b.with, depth + 1));
    });
    known = {x, y, result};
    return result;
  }

  // Gives the node's children their states, for the literals that are `possible`.
  template <class Possible>
  void derive_children(int node, Possible possible) {
    std::vector<Family>& states = layout_.states;
    const std::uint64_t before = layout_.operations;
    const int variable = layout_.tree.nodes[node].variable;
    const auto [near, far] = layout_.tree.children(node);
    for (int value = 0; value < (variable < 0 ? 1 : 2); value++) {
      const int literal = 2 * variable + value;
      if (!possible(literal) || !layout_.events_of({&literal, variable >= 0}, own_events_))
        continue;
      const auto [family, sources] = image(states[node], own_events_, near);
      layout_.pairs[node] += sources;
      if (near >= 0) states[near] = unite(states[near], family);
      if (far >= 0) states[far] = unite(states[far], image(states[node], own_events_, far).family);
    }
    layout_.visits[node] = std::uint32_t((layout_.operations - before + 1) / 2);
  }

 private:
  struct Union {
    Family x, y, result;
  };
  struct Extent {  // The tree nodes that a family's levels belong to.
    int first = INT32_MAX, last = -1;
  };
  struct Known {
    std::uint32_t stamp;
    Family family;
    double sources;
  };
  static constexpr std::size_t kMostUnions = 1 << 18, kReported = 4096;

  void spend() {
    if (++layout_.operations > effort_) throw Exhausted("the diagrams outgrew their limit");
    if (layout_.operations % kReported == 0) watch_.check(kReported);
  }

  // Only the first `pending` events apply.
  Image image_below(Family states, std::size_t pending, unsigned depth) {
    if (states == kNoSet) return {kNoSet, 0};
    const Diagram::Node node = diagram_[states];
    std::size_t below = pending;
    while (below && events_[below - 1].level > node.level) below--;
    Image result{kEmptySet, double(node.sets)};
    // A hub forces a long list of literals, which must not be walked at every node below it.
    const auto [first, last] = extents_[states];
    const int kept_from = child_ < 0 ? 0 : layout_.tree.nodes[child_].first;
    if (!below && first >= kept_from && last <= child_) {
      result.family = states;
    } else if (!below && (last < kept_from || first > child_)) {
      result.family = kEmptySet;
    } else if (const Known& known = images_[states]; known.stamp == stamp_) {
      result = {known.family, known.sources};
    } else {
      result = watch_.descend(depth, [&] { return image_at(states, node, below, depth + 1); });
      images_[states] = {stamp_, result.family, result.sources};
    }
    for (const auto [level, forces] : events_.subspan(below, pending - below)) {
      if (!forces || !layout_.keeps(child_, level)) continue;
      spend();
      result.family = diagram_.make(level, kNoSet, result.family);
    }
    return result;
  }

  Image image_at(Family states, const Diagram::Node& node, std::size_t pending, unsigned depth) {
    spend();
    const bool event = pending && events_[pending - 1].level == node.level;
    const Image without = image_below(node.without, pending - event, depth);
    if (event && !events_[pending - 1].forces) return without;
    const Image with = image_below(node.with, pending - event, depth);
    const double sources = without.sources + with.sources;
    const bool kept = layout_.keeps(child_, node.level);
    if (kept && !event) {
      const bool same = without.family == node.without && with.family == node.with;
      return {same ? states : diagram_.make(node.level, without.family, with.family), sources};
    }
    const Family either = unite(without.family, with.family, depth);
    return {kept ? diagram_.make(node.level, kNoSet, either) : either, sources};
  }

  Layout& layout_;
  Diagram& diagram_;
  std::uint64_t effort_;
  Watch& watch_;
  std::span<const Event> events_;
  std::vector<Event> own_events_;
  int child_ = -1;
  std::uint32_t stamp_ = 0;
  HugeVector<Known> images_;
  HugeVector<Extent> extents_ = HugeVector<Extent>(2);
  HugeVector<Union> unions_ = HugeVector<Union>(256);
};

void list_forced(Layout& layout, const Cnf& cnf, Watch& watch) {
  const Tree& tree = layout.tree;
  const Graph implied = cnf.implications();
  std::vector<int> list, fresh;
  for (int node = tree.size(); node--;) {
    if (node % 16 == 0) watch.check();
    fresh.clear();
    for (const int value : {0, 1}) {
      const int literal = 2 * tree.nodes[node].variable + value;
      list.clear();
      if (literal >= 0) {
        list.push_back(literal);
        for (const int next : implied[literal]) {
          if (tree.covers(node, tree.node_of[variable_of(next)])) list.push_back(next);
        }
      }
      layout.forced_lists.push_back(list);
      for (std::size_t i = 1; i < list.size(); i++) fresh.push_back(list[i]);
    }
    // Among literals forced together, the one decided soonest goes on top.
    std::sort(fresh.begin(), fresh.end(), [&](int x, int y) {
      return std::pair(tree.node_of[variable_of(x)], x) <
             std::pair(tree.node_of[variable_of(y)], y);
    });
    for (const int literal : fresh) {
      if (layout.level_of[literal] >= 0) continue;
      layout.level_of[literal] = int(layout.node_of_level.size());
      layout.node_of_level.push_back(tree.node_of[variable_of(literal)]);
      layout.highest_forcer.push_back(node);
    }
  }
}

void sort_levels(Layout& layout, std::span<const int> heights) {
  std::vector<int> literals(layout.node_of_level.size());
  for (int literal = 0; literal < int(layout.level_of.size()); literal++) {
    if (layout.level_of[literal] >= 0) literals[layout.level_of[literal]] = literal;
  }
  std::ranges::stable_sort(literals, {},
                           [&](int literal) { return heights[variable_of(literal)]; });
  const std::vector<int> forcers = layout.highest_forcer;
  for (int level = 0; level < int(literals.size()); level++) {
    layout.highest_forcer[level] = forcers[layout.level_of[literals[level]]];
    layout.level_of[literals[level]] = level;
    layout.node_of_level[level] = layout.tree.node_of[variable_of(literals[level])];
  }
}

Tree chain_of_cells(std::span<const int> order) {
  const int n = int(order.size());
  std::vector<int> all;
  for (const int first : {n, 0, 2 * n}) {
    for (const int v : order) all.push_back(first + v);
  }
  const Graph path(all.size(), [&](auto add) {
    for (std::size_t i = 1; i < all.size(); i++) add(all[i], all[i - 1]);
  });
  return Tree(path, all);
}

// Of the one set of `single`, which is in the family.
std::uint64_t rank_of(const Diagram& diagram, Family single, Family family) {
  std::uint64_t rank = 0;
  for (; single != kEmptySet; single = diagram[single].with) {
    while (diagram[family].level > diagram[single].level) family = diagram[family].without;
    rank += diagram[diagram[family].without].sets;
    family = diagram[family].with;
  }
  return rank;
}

// Both cells' literals have got their levels in the same order, so no rank changes.
Family in_the_next_cell(Layout& layout, Family states, int variables, Watch& watch) {
  std::vector<int> next_level(layout.node_of_level.size());
  for (int literal = 0; literal < 2 * variables; literal++) {
    if (const int level = layout.level_of[literal]; level >= 0)
      next_level[level] = layout.level_of[literal + 2 * variables];
  }
  // The nodes in use are marked from the top down, and then made anew from the bottom up.
  std::vector<Family> images(std::max<Family>(states, kEmptySet) + 1, kNoSet);
  images[states] = images[kEmptySet] = kEmptySet;
  for (Family f = states; f > kEmptySet; f--) {
    if (images[f]) images[layout.diagram[f].with] = images[layout.diagram[f].without] = kEmptySet;
  }
  images[kNoSet] = kNoSet;
  for (Family f = kEmptySet + 1; f <= states; f++) {
    watch.tick(f);
    if (!images[f]) continue;
    const Diagram::Node node = layout.diagram[f];
    images[f] =
        layout.diagram.make(next_level[node.level], images[node.without], images[node.with]);
  }
  return images[states];
}

}  // namespace

bool Layout::events_of(std::span<const int> literals, std::vector<Event>& events) const {
  std::vector<int> all;
  for (const int literal : literals)
    all.insert(all.end(), forced(literal).begin(), forced(literal).end());
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  events.clear();
  for (std::size_t i = 0; i < all.size(); i++) {
    if (level_of[all[i]] >= 0) events.push_back({level_of[all[i]], true});
    if (cell && variable_of(all[i]) / cell != variable_of(literals[0]) / cell) continue;
    if (i && all[i - 1] == negation(all[i])) return false;
    if (level_of[negation(all[i])] >= 0) events.push_back({level_of[negation(all[i])], false});
  }
  std::sort(events.begin(), events.end());
  return true;
}

Layout::Layout(const Cnf& cnf, std::span<const int> order, std::span<const int> heights,
               std::uint64_t effort, double foreseen, Watch& watch)
    : tree(cnf.neighbours(), order),
      level_of(2 * std::size_t(cnf.variables), -1),
      states(tree.size(), kNoSet),
      pairs(tree.size()),
      visits(tree.size()) {
  list_forced(*this, cnf, watch);
  if (!heights.empty()) sort_levels(*this, heights);
  Deriver deriver(*this, effort, watch);
  if (!states.empty()) states.back() = kEmptySet;
  double reached = 0;
  for (int node = tree.size(); node--;) {
    // Diagrams grow at least as the fourth root of their states, once they are past their first
    // steps.
    const double spent = double(operations) / double(effort);
    reached += double(size(node));
    if (spent > 0.12 && spent * spent * spent * spent * foreseen > reached) {
      throw Exhausted("the diagrams would outgrow their limit");
    }
    deriver.derive_children(node, [](int) { return true; });
  }
}

Layout::Layout(const Cnf& cnf, Period period, std::uint64_t effort, Watch& watch)
    : tree(chain_of_cells(period.order)),
      level_of(2 * std::size_t(cnf.variables), -1),
      states(tree.size(), kNoSet),
      pairs(tree.size()),
      visits(tree.size()) {
  cell = cnf.variables / 3;
  const int n = cell, top_of_cell = 2 * n - 1, top_of_next = n - 1;
  list_forced(*this, cnf, watch);
  Deriver deriver(*this, effort, watch);
  const auto derive_cell = [&](int top) {
    for (int node = top; node > top - n; node--)
      deriver.derive_children(node,
                              [&](int literal) { return period.possible[literal % (2 * n)]; });
  };
  states.back() = kEmptySet;
  derive_cell(tree.size() - 1);
  const int start_before = period.start + 4 * n;
  std::vector<Event> events;
  events_of({&start_before, 1}, events);
  const Family first = deriver.image(kEmptySet, events, top_of_cell).family;
  states[top_of_cell] = deriver.unite(states[top_of_cell], first);
  start = rank_of(diagram, first, states[top_of_cell]);
  derive_cell(top_of_cell);
  states[top_of_next] = in_the_next_cell(*this, states[top_of_cell], n, watch);
}

}  // namespace sharp2sat
