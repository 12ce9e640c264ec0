#include "tables/run.hpp"

namespace sharp2sat {

Run::Run(const Layout& layout, RunSettings settings, Tables& tables, Watch& watch)
    : stepper(layout, settings.threads, watch),
      layout_(layout),
      settings_(settings),
      tables_(tables),
      traversal_(
          layout.tree, settings, [&](int node) { return double(layout.size(node)); },
          [this](std::size_t s, const Table* near, const Table* far) {
            return tables_.fill(step(s), layout_.size(settings_.tops[s]), near, far, stepper);
          }) {
  for (const int top : settings.tops) {
    if (layout.size(top) >> 32) throw Exhausted("a table has 2^32 states or more");
  }
}

Run::Held Run::root(const Snapshots& snapshots) {
  Stack waiting;
  std::vector<int> nodes;  // Of the waiting tables.
  for (std::size_t s = 0; s < settings_.tops.size(); s++) {
    const int top = settings_.tops[s];
    if (s && s == snapshots.first) restore(snapshots, nodes, waiting);
    traversal_.advance(s, waiting, s >= snapshots.first);
    if (top == settings_.mirrored.copy) traversal_.source.reset();
    nodes.resize(waiting.size());
    nodes.back() = top;
    if (s < snapshots.first || s + 1 == settings_.tops.size() || !snapshots.due || !snapshots.due())
      continue;
    std::map<int, std::span<char>> bytes;
    for (const auto& [node, places] : places_of(nodes, waiting))
      bytes[node] = (*places[0])->bytes();
    snapshots.write(top, bytes);
  }
  return waiting.empty() ? nullptr : waiting.back();
}

void Run::downwards(const Visit& visit) {
  traversal_.downwards(
      [&](std::size_t s, const Table* near, const Table* far) { visit(step(s), near, far); });
}

Step Run::step(std::size_t s) const {
  return Step(layout_, settings_.bottom(s), settings_.tops[s]);
}

// By node, all that point to its table.
std::map<int, std::vector<Run::Held*>> Run::places_of(const std::vector<int>& nodes,
                                                      Stack& waiting) {
  const auto [source, copy] = settings_.mirrored;
  std::map<int, std::vector<Held*>> places;
  for (std::size_t i = 0; i < nodes.size(); i++)
    places[nodes[i] == copy ? source : nodes[i]].push_back(&waiting[i]);
  if (source <= nodes.back() && nodes.back() < copy) places[source].push_back(&traversal_.source);
  return places;
}

void Run::restore(const Snapshots& snapshots, const std::vector<int>& nodes, Stack& waiting) {
  std::size_t i = 0;
  for (const auto& [node, places] : places_of(nodes, waiting)) {
    const auto table =
        std::make_shared<Table>(tables_.pool, layout_.size(node), snapshots.entry_bytes.at(i++));
    snapshots.read(table->bytes());
    tables_.measure(*table);
    for (auto* place : places) *place = table;
  }
}

}  // namespace sharp2sat
