// The count of the formula on every subset of a few variables.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>

namespace sharp2sat {

class SubsetTable {
 public:
  static constexpr int kMostVariables = 12;

  // `left` has, for each literal, the variables that it leaves free. Those of this table are the
  // bits from `first` on. A set's count is the sum over both values of its last variable.
  void fill(std::span<const std::uint64_t> left, int first, int variables) {
    first_ = first, mask_ = (std::uint64_t(1) << variables) - 1;
    counts_[0] = 1;
    for (int v = 0; v < variables; v++) {
      const std::uint64_t if_false = left[2 * (first + v)] >> first;
      const std::uint64_t if_true = left[2 * (first + v) + 1] >> first;
      const std::uint64_t top = std::uint64_t(1) << v;
      if (top < kBlock) {
        for (std::uint64_t set = 0; set < top; set++) {
          counts_[top + set] = counts_[set & if_false] + counts_[set & if_true];
        }
        continue;
      }
      for (std::uint64_t set = 0; set < top; set += kBlock) {
        const Block sum = block_at(set, if_false) + block_at(set, if_true);
        std::memcpy(counts_ + top + set, &sum, sizeof sum);
      }
    }
  }

  std::size_t entries() const { return mask_ + 1; }
  // Of those variables in the set that are this table's.
  std::int64_t operator[](std::uint64_t set) const { return counts_[set >> first_ & mask_]; }

 private:
  static constexpr std::uint64_t kBlock = 8;  // Entries that one vector holds.
  typedef std::uint16_t Block __attribute__((vector_size(2 * kBlock)));
  typedef std::uint8_t Bytes __attribute__((vector_size(2 * kBlock)));

  // The entries at (set + i) & mask, for each i in a block. They all lie in one other block.
  Block block_at(std::uint64_t set, std::uint64_t mask) const {
    constexpr Bytes kPlaces = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const Bytes places = kPlaces & std::uint8_t(2 * mask + 1);
    Bytes block;
    std::memcpy(&block, counts_ + (set & mask), sizeof block);
#ifdef __clang__
    return Block(__builtin_shufflevector(block, places));
#else
    return Block(__builtin_shuffle(block, places));
#endif
  }

  int first_ = 0;
  std::uint64_t mask_ = 0;
  alignas(64) std::uint16_t counts_[1 << kMostVariables];
};

}  // namespace sharp2sat
