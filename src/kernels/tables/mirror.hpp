// Two subtrees that an automorphism exchanges have the same table, so one of them can be skipped.
#pragma once

#include "tables/layout.hpp"

namespace sharp2sat {

struct Mirrored {
  int source = -1, copy = -1;  // Nodes. The source comes first.
};

// The largest two subtrees that the automorphism `image` exchanges, whose states have equal ranks.
Mirrored find_mirrored(const Layout& layout, std::span<const int> image, Watch& watch);

}  // namespace sharp2sat
