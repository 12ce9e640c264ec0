// A signed integer of any size that costs one word while it is small.
#pragma once

#include <atomic>
#include <utility>

#include "numbers/limbs.hpp"

namespace sharp2sat {

class Integer {
 public:
  Integer(int value = 0) : word_(std::int64_t(value) * 2) {}
  Integer(Limbs magnitude, bool negative);
  Integer(const Integer& other) : word_(other.word_) {
    if (!small()) retain();
  }
  Integer(Integer&& other) noexcept : word_(std::exchange(other.word_, 0)) {}
  Integer& operator=(Integer other) noexcept {
    std::swap(word_, other.word_);
    return *this;
  }
  ~Integer() {
    if (!small()) release();
  }

  bool is_zero() const { return word_ == 0; }
  bool is_one() const { return word_ == 2; }
  bool negative() const { return small() ? word_ < 0 : heap()->negative; }
  std::size_t heap_bytes() const { return small() ? 0 : 2 * sizeof(Heap) + 8 * heap()->size; }

  // A small value is written to `spare`, which must outlive the result.
  Limbs magnitude(Limb& spare) const {
    if (!small()) return {heap()->limbs(), heap()->size};
    spare = word_ < 0 ? -(word_ / 2) : word_ / 2;
    return {&spare, spare != 0};
  }

  std::size_t bits() const {
    Limb spare;
    return bit_length(magnitude(spare));
  }

  friend Integer operator+(const Integer& x, const Integer& y) {
    std::int64_t word;
    if ((x.word_ | y.word_) & 1 || __builtin_add_overflow(x.word_, y.word_, &word)) [[unlikely]] {
      return large_sum(x, y);
    }
    return from_word(word);
  }

  friend Integer operator*(const Integer& x, const Integer& y) {
    std::int64_t word;
    if ((x.word_ | y.word_) & 1 || __builtin_mul_overflow(x.word_ >> 1, y.word_, &word))
        [[unlikely]] {
      return large_product(x, y);
    }
    return from_word(word);
  }

 private:
  friend class Value;

  // Immutable once built, and shared between copies. The limbs follow this header.
  struct Heap {
    std::atomic<std::uint32_t> owners;
    bool negative;
    std::size_t size;
    Limb* limbs() { return reinterpret_cast<Limb*>(this + 1); }
  };

  static Integer from_word(std::int64_t word) {
    Integer result;
    result.word_ = word;
    return result;
  }

  template <class Fill>
  static Integer build(std::size_t size, bool negative, Fill fill);
  [[gnu::noinline]] static Integer large_sum(const Integer& x, const Integer& y);
  [[gnu::noinline]] static Integer large_product(const Integer& x, const Integer& y);
  void retain() const { heap()->owners.fetch_add(1, std::memory_order_relaxed); }
  [[gnu::noinline]] void release();

  bool small() const { return !(word_ & 1); }
  Heap* heap() const { return reinterpret_cast<Heap*>(word_ - 1); }

  std::int64_t word_;  // Twice the value, or one more than the address of a Heap.
};

}  // namespace sharp2sat
