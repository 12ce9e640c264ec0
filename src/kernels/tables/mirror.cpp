#include "tables/mirror.hpp"

#include <unordered_map>

namespace sharp2sat {
namespace {

// Whether the two diagrams are the same node for node, with their levels related by `level_image`.
bool same_states(const Diagram& diagram, Family source, Family copy,
                 const std::vector<int>& level_image, Watch& watch) {
  std::unordered_map<Family, Family> matched{{kNoSet, kNoSet}, {kEmptySet, kEmptySet}};
  for (std::vector<std::pair<Family, Family>> open{{source, copy}}; !open.empty();) {
    const auto [x, y] = open.back();
    open.pop_back();
    if (const auto [known, fresh] = matched.emplace(x, y); !fresh) {
      if (known->second != y) return false;
      continue;
    }
    watch.tick(matched.size());
    const Diagram::Node &a = diagram[x], &b = diagram[y];
    if (b.level < 0 || level_image[a.level] != b.level) return false;
    open.emplace_back(a.without, b.without), open.emplace_back(a.with, b.with);
  }
  return true;
}

}  // namespace

Mirrored find_mirrored(const Layout& layout, std::span<const int> image, Watch& watch) {
  const Tree& tree = layout.tree;
  std::vector<int> level_image(layout.node_of_level.size());
  for (std::size_t x = 0; x < image.size(); x++) {
    if (layout.level_of[x] >= 0) level_image[layout.level_of[x]] = layout.level_of[image[x]];
  }
  // By node: its subtree's variables, and the least and the greatest node of their images.
  struct Reach {
    int variables = 0, first = INT32_MAX, last = -1;
  };
  std::vector<Reach> reach(tree.size());
  for (int node = 0; node < tree.size(); node++) {
    Reach& own = reach[node];
    if (const int v = tree.nodes[node].variable; v >= 0) {
      const int target = tree.node_of[variable_of(image[2 * v])];
      own = {1, target, target};
    }
    for (const int child : tree.children(node)) {
      if (child < 0) continue;
      const auto [variables, first, last] = reach[child];
      own = {own.variables + variables, std::min(own.first, first), std::max(own.last, last)};
    }
  }
  std::vector<Mirrored> pairs;
  for (int node = 0; node < tree.size(); node++) {
    const auto [variables, first, last] = reach[node];
    if (last < 0 || reach[last].variables != variables || !tree.covers(last, first)) continue;
    if (node < tree.nodes[last].first) pairs.push_back({node, last});
  }
  std::ranges::stable_sort(pairs, {},
                           [&](Mirrored mirrored) { return -reach[mirrored.source].variables; });
  for (const auto [source, copy] : pairs) {
    if (layout.size(source) == layout.size(copy) &&
        same_states(layout.diagram, layout.states[source], layout.states[copy], level_image,
                    watch)) {
      return {source, copy};
    }
  }
  return {};
}

}  // namespace sharp2sat
