// Divides a step into blocks of states, and visits them on all threads.
#pragma once

#include <map>

#include "runtime/team.hpp"
#include "tables/route.hpp"

namespace sharp2sat {

// The links of one term within one block.
struct Gather {
  std::size_t term;
  std::span<const Ranks> links;
  Ranks offset;
};

struct Block {
  std::uint32_t first, size;
  std::span<const Gather> gathers;
  std::size_t part;  // For `each_block_apart`.
};

class Stepper {
 public:
  using Visit = std::function<void(const Block&)>;
  static constexpr std::size_t kMostLevels = 4, kParts = 1 << kMostLevels;

  // A run that repeats its steps may keep their routes.
  enum Keeping { kReuseMemory, kKeepRoutes };

  Stepper(const Layout& layout, int threads, Watch& watch, Keeping keeping = kReuseMemory)
      : layout_(layout), watch_(watch), team_(threads, watch), keeping_(keeping) {}

  // Larger blocks cost more links to list, and smaller ones more forks to pass. Links cost more
  // once they have outgrown the processor's cache.
  static std::uint64_t block_size(const Layout& layout, const Step& step, std::uint64_t cost);

  // Calls visit(block) for blocks that cover the step's table once. `cost` is the rough number of
  // word operations for one link.
  void each_block(const Step& step, std::size_t cost, const Visit& visit);

  // The same, for a visitor that writes to the children's entries. Blocks that are visited at once
  // read none in common, and their parts, which are below kParts, differ.
  void each_block_apart(const Step& step, std::size_t cost, const Visit& visit);

  const Layout& layout() const { return layout_; }

  // Calls visit(first, size) for ranges that cover so many entries.
  void each_range(std::uint64_t entries,
                  const std::function<void(std::size_t, std::size_t)>& visit);

 private:
  // A family of states: its diagram node, its first rank, and which of some levels it has passed by
  // their `with` edge.
  struct Place {
    Family family;
    std::uint32_t first, passed;
  };

  void compile_routes(const Step& step, std::size_t cost);
  std::size_t tasks_for(std::uint64_t work) const;
  std::vector<int> separating_levels(const Step& step) const;
  bool is_block(Place place) const { return layout_.diagram[place.family].sets <= block_; }
  // Visits the blocks that are reached through wanted places.
  void walk(const Step& step, std::span<const int> levels, const std::function<bool(Place)>& wanted,
            std::size_t part, const Visit& visit);

  const Layout& layout_;
  Watch& watch_;
  Team team_;
  Keeping keeping_;
  std::map<std::pair<int, std::uint64_t>, std::vector<Route>> compiled_;  // By top and block size.
  std::span<Route> routes_;                                               // Of the step at hand.
  std::vector<Route::Memo> memos_;
  std::mutex lending_;
  std::uint64_t block_ = 0;
};

}  // namespace sharp2sat
