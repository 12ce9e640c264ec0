// The order in which the tables of an elimination tree are filled, kept and filled again. It knows
// nothing of their states or their numbers.
#pragma once

#include <functional>

#include "tables/mirror.hpp"
#include "tables/table.hpp"

namespace sharp2sat {

struct RunSettings {
  // Rising: the nodes whose tables are stored. They include the root, and every child of a node
  // that has two. Step s is the chain of nodes that ends with `tops[s]`.
  std::span<const int> tops;
  int threads;
  double kept_states;  // How many states may be kept for the way down. The rest are recomputed.
  // Both are tops, and no node below the copy is.
  Mirrored mirrored;

  int bottom(std::size_t s) const { return s ? tops[s - 1] + 1 : 0; }
};

class Traversal {
 public:
  using Held = std::shared_ptr<const Table>;
  using Stack = std::vector<Held>;
  using Children = std::array<Held, 2>;
  // Both take a step and its children's tables. A child that the step lacks is null.
  using Fill = std::function<Held(std::size_t s, const Table* near, const Table* far)>;
  using Visit = std::function<void(std::size_t s, const Table* near, const Table* far)>;

  // `states` gives those of a node's table.
  Traversal(const Tree& tree, RunSettings settings, const std::function<double(int)>& states,
            Fill fill);

  // Replaces the tables of the step's children by its own, which is null unless it is `wanted`.
  Children advance(std::size_t s, Stack& waiting, bool wanted = true);

  // Visits all steps, the last first.
  void downwards(const Visit& visit);

  Held source;  // The table that a mirror's copy stands for, while that is needed.

 private:
  Children take_children(std::size_t s, Stack& waiting) const;
  std::pair<std::size_t, double> next_stop(std::size_t from, std::size_t to, double room) const;
  std::size_t downwards(std::size_t from, std::size_t to, Stack waiting, std::size_t before,
                        double room, const Visit& visit);

  const Tree& tree_;
  RunSettings settings_;
  Fill fill_;
  std::vector<double> states_before_;
  bool copy_is_ahead_ = true;  // Whether the way down has yet to pass it.
};

}  // namespace sharp2sat
