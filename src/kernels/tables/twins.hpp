// Two subtrees that an automorphism exchanges have the same table, so one of them can be skipped.
#pragma once

#include "tables/layout.hpp"

namespace sharp2sat {

struct Twins {
  int source = -1, copy = -1;  // Nodes. The source comes first.
};

// The largest twins under `image`, an automorphism of the formula, whose states have equal ranks.
Twins find_twins(const Layout& layout, std::span<const int> image, Watch& watch);

}  // namespace sharp2sat
