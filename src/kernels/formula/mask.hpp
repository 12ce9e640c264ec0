// A set of up to 64 variables, in one word.
#pragma once

#include <bit>
#include <cstdint>

namespace sharp2sat {

using Mask = std::uint64_t;

inline Mask bit(int v) { return Mask(1) << v; }

template <class Visit>
void for_each_bit(Mask mask, Visit visit) {
  for (; mask; mask &= mask - 1) visit(std::countr_zero(mask));
}

}  // namespace sharp2sat
