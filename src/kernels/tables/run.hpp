// The table engine: fills the tables from the leaves of the elimination tree to its root, and
// visits them again from the root down.
#pragma once

#include <map>

#include "tables/traversal.hpp"

namespace sharp2sat {

// Keeps the tables that exist between two steps, so that a later run can go on from them. They come
// by rising node, and a copy is left out in favour of its source.
struct Snapshots {
  std::size_t first = 0;  // The step before which the stored tables exist.
  std::vector<std::size_t> entry_bytes;
  std::function<void(std::span<char>)> read;
  std::function<bool()> due;
  std::function<void(int top, const std::map<int, std::span<char>>&)> write;
};

class Run {
 public:
  using Held = Traversal::Held;
  using Visit = std::function<void(const Step&, const Table* near, const Table* far)>;

  Run(const Layout& layout, RunSettings settings, Tables& tables, Watch& watch);

  // The root's table, whose one entry is the count. Null if there is no variable.
  Held root(const Snapshots& snapshots = {});

  // Visits all steps, the last first, each with its children's tables.
  void downwards(const Visit& visit);

  Stepper stepper;

 private:
  using Stack = Traversal::Stack;

  Step step(std::size_t s) const;
  std::map<int, std::vector<Held*>> places_of(const std::vector<int>& nodes, Stack& waiting);
  void restore(const Snapshots& snapshots, const std::vector<int>& nodes, Stack& waiting);

  const Layout& layout_;
  RunSettings settings_;
  Tables& tables_;
  Traversal traversal_;
};

}  // namespace sharp2sat
