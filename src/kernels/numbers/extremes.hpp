// The range of a table of doubles, which several threads may measure at once.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdint>

namespace sharp2sat {

// The entries of one table differ too much for doubles. A type with an exponent for each is needed.
struct OutOfRange {};

// The binary exponents of the largest entry, and of the smallest that is not 0. Both are 0 if all
// entries are. No entry may be negative or subnormal.
class Extremes {
 public:
  void note(const double* entries, std::size_t count) {
    // The upper halves of doubles are ordered as the doubles are, and vectorise as integers.
    std::uint32_t high = 0, below_low = UINT32_MAX;
    for (std::size_t i = 0; i < count; i++) {
      const auto half = std::uint32_t(std::bit_cast<std::uint64_t>(entries[i]) >> 32);
      high = std::max(high, half), below_low = std::min(below_low, half - 1);
    }
    for (auto known = high_.load(); known < high && !high_.compare_exchange_weak(known, high);) {
    }
    for (auto known = below_low_.load();
         known > below_low && !below_low_.compare_exchange_weak(known, below_low);) {
    }
  }

  int top() const { return high_ ? exponent_of(high_) : 0; }
  int least() const { return high_ ? exponent_of(below_low_ + 1) : 0; }

 private:
  static int exponent_of(std::uint32_t half) { return int(half >> 20) - 1023; }

  std::atomic<std::uint32_t> high_ = 0, below_low_ = UINT32_MAX;
};

}  // namespace sharp2sat
