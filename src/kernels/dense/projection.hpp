// The one operation on dense tables: multiply some, and sum out the variables that a target lacks.
//
// The lowest bits of an index form a block, which stays in the cache and is worked on by vectors.
// Sums are taken in pairs, so each variable that is summed out rounds a term only once.
#pragma once

#include "dense/layout.hpp"
#include "numbers/extremes.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/team.hpp"

namespace sharp2sat {

constexpr int kBlockBits = 8;

template <class Number>
class Projection {
 public:
  static constexpr bool kDoubles = std::is_same_v<Number, double>;

  // The bag has so many variables.
  Projection(int bits, Mask target)
      : low_bits_(std::min(bits, kBlockBits)),
        block_(std::size_t(1) << low_bits_),
        low_target_(target % block_),
        high_target_(target >> low_bits_),
        high_summed_((((Mask(1) << bits) - 1) & ~target) >> low_bits_) {}

  void add_operand(const Number* entries, Mask mask) {
    Operand& operand = operands_[operand_count_++];
    operand.entries = entries, operand.low = mask % block_, operand.high = mask >> low_bits_;
    if (kDoubles && (operand.low | 1) == block_ - 1) return;
    for (std::size_t j = 0; j < block_; j++) operand.offsets[j] = extract_(j, operand.low);
  }

  void run(Number* out, Team& team, Watch& watch) {
    const Mask outputs = Mask(1) << std::popcount(high_target_);
    const Mask blocks_a_task = kDoubles ? 64 : 8;
    const Mask each = std::clamp<Mask>(blocks_a_task >> std::popcount(high_summed_), 1, outputs);
    team.run(outputs / each, [&](std::size_t task) {
      const auto body = [&] { fill(out, task * each, each, watch); };
      if constexpr (kDoubles) {
        dispatch(body);
      } else {
        body();
      }
    });
  }

  double scale = 1;  // For doubles: a further factor, and the range of the result.
  Extremes extremes;

 private:
  struct Operand {
    const Number* entries;
    Mask low, high;
    std::array<std::uint8_t, 1 << kBlockBits> offsets;  // Within its own part of a block.
  };

  // The subset of `mask` with this number.
  static Mask subset(Mask number, Mask mask) {
    Mask chosen = 0;
    for (; number; number >>= 1, mask &= mask - 1) chosen |= number & 1 ? mask & -mask : 0;
    return chosen;
  }
  static Mask next_subset(Mask subset, Mask mask) { return (subset - mask) & mask; }

  // So many of the result's blocks, from `first`.
  void fill(Number* out, Mask first, Mask blocks, Watch& watch) {
    const int levels = std::popcount(high_summed_);
    const std::size_t length = std::size_t(1) << std::popcount(low_target_);
    std::vector<Number> room((levels + 2) * block_);
    // Level l has the sum of 2^l blocks, as the digits of a binary counter do.
    std::array<Number*, DenseLayout::kWidestBag> sums;
    for (int level = 0; level <= levels; level++) sums[level] = &room[(level + 1) * block_];
    Number* current = room.data();
    Mask kept = subset(first, high_target_);
    for (Mask b = first; b < first + blocks; b++, kept = next_subset(kept, high_target_)) {
      for (Mask term = 0, summed = 0; term < Mask(1) << levels; term++) {
        multiply(current, kept | summed);
        int level = 0;
        for (; term >> level & 1; level++) add(current, current, sums[level], block_);
        std::swap(current, sums[level]);
        summed = next_subset(summed, high_summed_);
        if (term % 64 == 63) watch.check();
      }
      sum_within_block(sums[levels], current, out + b * length);
    }
    if constexpr (kDoubles) extremes.note(out + first * length, blocks * length);
    if (block_ == 1 << kBlockBits) watch.check();
  }

  const Number* start_of(const Operand& operand, Mask high) const {
    return operand.entries + (extract_(high, operand.high) << std::popcount(operand.low));
  }

  void multiply(Number* __restrict product, Mask high) const {
    if constexpr (kDoubles) {
      multiply_by(product, operands_[0], high, [scale = scale](double) { return scale; });
      for (std::size_t k = 1; k < operand_count_; k++)
        multiply_by(product, operands_[k], high, [](double old) { return old; });
    } else {
      std::array<const Number*, kMostOperands> starts;
      for (std::size_t k = 0; k < operand_count_; k++) starts[k] = start_of(operands_[k], high);
      for (std::size_t j = 0; j < block_; j++) {
        const auto entry = [&](std::size_t k) -> const Number& {
          return starts[k][operands_[k].offsets[j]];
        };
        product[j] = operand_count_ == 1 ? entry(0) : entry(0) * entry(1);
        for (std::size_t k = 2; k < operand_count_; k++) product[j] = product[j] * entry(k);
      }
    }
  }

  // Most operands have all of a block's variables, or all but the lowest.
  template <class Before>
  void multiply_by(double* __restrict product, const Operand& operand, Mask high,
                   Before before) const {
    const double* __restrict x = start_of(operand, high);
    const std::size_t block = block_;
    if (operand.low == block - 1) {
      for (std::size_t j = 0; j < block; j++) product[j] = before(product[j]) * x[j];
    } else if (operand.low == block - 2) {
      for (std::size_t i = 0; i < block / 2; i++) {
        product[2 * i] = before(product[2 * i]) * x[i];
        product[2 * i + 1] = before(product[2 * i + 1]) * x[i];
      }
    } else {
      for (std::size_t j = 0; j < block; j++)
        product[j] = before(product[j]) * x[operand.offsets[j]];
    }
  }

  static void add(Number* sum, const Number* x, const Number* y, std::size_t count) {
    for (std::size_t j = 0; j < count; j++) sum[j] = x[j] + y[j];
  }

  // The highest bit goes first, so that the others keep their places.
  void sum_within_block(Number* from, Number* spare, Number* out) const {
    Mask summed = (block_ - 1) & ~low_target_;
    if (!summed) std::move(from, from + block_, out);
    for (std::size_t half = block_ / 2; summed; half /= 2, std::swap(from, spare)) {
      const std::size_t stride = std::bit_floor(summed);
      summed ^= stride;
      Number* __restrict const to = summed ? spare : out;
      if (stride == 1) {
        for (std::size_t i = 0; i < half; i++) to[i] = from[2 * i] + from[2 * i + 1];
      } else {
        for (std::size_t i = 0; i < half; i += stride)
          add(to + i, from + 2 * i, from + 2 * i + stride, stride);
      }
    }
  }

  static constexpr std::size_t kMostOperands = 4;  // Weights, two children and a derivative.

  const int low_bits_;
  const std::size_t block_;
  const Mask low_target_, high_target_, high_summed_;
  std::array<Operand, kMostOperands> operands_;
  std::size_t operand_count_ = 0;
  BitExtractor extract_;
};

}  // namespace sharp2sat
