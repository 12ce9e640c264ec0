// Where one term of a step reads: for each state's rank, the ranks in the children's tables.
//
// Ranks add up along a path of the diagram, so the map is a small graph of forks with offsets that
// ends in index lists, each shared by all the blocks that look alike. No state is ever hashed.
#pragma once

#include "tables/step.hpp"

namespace sharp2sat {

// Ranks in the step's table and in its two children's.
struct Ranks {
  std::uint32_t out, near, far;
  Ranks operator+(Ranks x) const { return {out + x.out, near + x.near, far + x.far}; }
  Ranks operator-(Ranks x) const { return {out - x.out, near - x.near, far - x.far}; }
};

class Route {
 public:
  // For a block, `length` links from `start`; above the blocks, the fork numbered `start`. Either
  // way `offset` is added to all ranks (modulo 2^32), and length 0 means that no state is allowed.
  struct Edge {
    std::uint32_t start = 0, length = 0;
    Ranks offset{};
  };
  using Fork = std::array<Edge, 2>;  // Without the level of the table's diagram node, and with it.

  struct Position {
    Family out, near, far;
    bool operator==(const Position&) const = default;
  };
  struct Known {
    Position position;
    std::uint32_t stamp;
    Edge edge;
  };

  // What a compilation has already built. One for each thread serves all terms and steps.
  struct Memo {
    HugeVector<Known> known;
    std::uint32_t stamp = 0;
  };

  // Families of at most `block` states become index lists.
  void compile(const Layout& layout, const Step& step, const Term& term, std::uint64_t block,
               Memo& memo, Watch& watch);

  std::size_t bytes() const { return forks.size() * sizeof(Fork) + links.size() * sizeof(Ranks); }

  Edge root;
  HugeVector<Fork> forks;
  HugeVector<Ranks> links;

 private:
  Edge follow(Position at, std::size_t pending, Ranks base, bool append, unsigned depth);
  Edge expand(Position at, std::size_t pending, Ranks base, unsigned depth);
  void step_down(Family& family, std::uint32_t& rank, int child, int level, bool with) const;
  Known& slot(Position position);
  void remember(Position position, Edge edge);

  const Layout* layout_ = nullptr;
  Watch* watch_ = nullptr;
  std::array<int, 2> children_{};
  std::span<const Event> events_;
  std::uint64_t block_ = 0;
  Memo* memo_ = nullptr;
  std::size_t mask_ = 0, used_ = 0;
};

}  // namespace sharp2sat
