// Divides a step into blocks of states, and visits them on all threads.
#pragma once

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
};

class Stepper {
 public:
  using Visit = std::function<void(const Block&)>;
  enum Sharing { kAllThreads, kOneThread };

  Stepper(const Layout& layout, int threads, Watch& watch)
      : layout_(layout), watch_(watch), team_(threads, watch) {}

  // Larger blocks cost more links to list, and smaller ones more forks to pass. Links cost more
  // once they have outgrown the processor's cache.
  static std::uint64_t block_size(const Layout& layout, const Step& step, std::uint64_t cost);

  // Calls visit(block) for blocks that cover the step's table once. `cost` is the rough number of
  // word operations for one link.
  void each_block(const Step& step, std::size_t cost, const Visit& visit,
                  Sharing sharing = kAllThreads);

 private:
  void run(std::size_t tasks, const std::function<void(std::size_t)>& body, bool parallel);
  // Visits the blocks that start in [from, to).
  void walk(const Step& step, std::uint32_t from, std::uint32_t to, const Visit& visit);

  const Layout& layout_;
  Watch& watch_;
  Team team_;
  std::vector<Route> routes_;
  std::vector<Route::Memo> memos_;
  std::mutex lending_;
  std::uint64_t block_ = 0;
};

}  // namespace sharp2sat
