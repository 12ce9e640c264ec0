// Hashing and seeded random numbers that are the same on every platform.
#pragma once

#include <cstdint>

namespace sharp2sat {

inline std::uint64_t mix(std::uint64_t x) {
  const auto product = static_cast<unsigned __int128>(x ^ 0x2d358dccaa6c78a5) * 0x9e3779b97f4a7c15;
  return std::uint64_t(product) ^ std::uint64_t(product >> 64);
}

// The SplitMix64 generator.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(mix(seed)) {}

  std::uint64_t word() {
    std::uint64_t x = state_ += 0x9e3779b97f4a7c15;
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
    x = (x ^ x >> 27) * 0x94d049bb133111eb;
    return x ^ x >> 31;
  }

  // Slightly biased: for heuristics, not for samples.
  std::uint32_t below(std::uint32_t bound) { return (word() >> 32) * bound >> 32; }
  float unit() { return float(word() >> 40) * 0x1p-24f; }

 private:
  std::uint64_t state_;
};

}  // namespace sharp2sat
