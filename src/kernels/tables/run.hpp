// The table engine: fills the tables from the leaves of the elimination tree to its root, and
// visits them again from the root down.
#pragma once

#include <map>

#include "tables/mirror.hpp"
#include "tables/table.hpp"

namespace sharp2sat {

struct RunSettings {
  // Rising: the nodes whose tables are stored. They include the root, and every child of a node
  // that has two.
  std::span<const int> tops;
  int threads;
  double kept_states;  // How many states may be kept for the way down. The rest are recomputed.
  // Both are tops, and no node below the copy is.
  Mirrored mirrored;
};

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
  using Held = std::shared_ptr<const Table>;
  using Visit = std::function<void(const Step&, const Table* near, const Table* far)>;

  Run(const Layout& layout, RunSettings settings, Tables& tables, Watch& watch);

  // The root's table, whose one entry is the count. Null if there is no variable.
  Held root(const Snapshots& snapshots = {});

  // Visits all steps, the last first, each with its children's tables.
  void downwards(const Visit& visit);

  Stepper stepper;

 private:
  using Stack = std::vector<Held>;
  using Children = std::array<Held, 2>;

  Step step(std::size_t s) const;
  static Children take_children(const Step& step, Stack& waiting);
  Children advance(std::size_t s, Stack& waiting, bool wanted = true);
  std::map<int, std::vector<Held*>> places_of(const std::vector<int>& nodes, Stack& waiting,
                                              Held& shared) const;
  void restore(const Snapshots& snapshots, const std::vector<int>& nodes, Stack& waiting,
               Held& shared);
  std::pair<std::size_t, double> next_stop(std::size_t from, std::size_t to, double room) const;
  std::size_t downwards(std::size_t from, std::size_t to, Stack waiting, std::size_t before,
                        double room, const Visit& visit);

  const Layout& layout_;
  RunSettings settings_;
  Tables& tables_;
  std::vector<double> states_before_;
  Held
      source_;  // On the way down, the table that a mirror's copy stands for, while that is needed.
};

}  // namespace sharp2sat
