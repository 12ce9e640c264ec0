// Combines many numbers in a balanced tree. A running product would be quadratic in bits.
#pragma once

#include <vector>

namespace sharp2sat {

// Uses up `items`, which must not be empty.
template <class Item, class Combine>
Item balanced(std::vector<Item>& items, Combine combine) {
  for (std::size_t step = 1; step < items.size(); step *= 2) {
    for (std::size_t i = 0; i + step < items.size(); i += 2 * step) {
      const Item other = std::move(items[i + step]);
      items[i] = combine(items[i], other);
    }
  }
  return std::move(items[0]);
}

}  // namespace sharp2sat
