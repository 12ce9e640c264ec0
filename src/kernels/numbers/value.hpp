// The one number type of the engines that keep no tables: contraction, the search and networks.
//
// A value is an exact integer, a rounded number, or a gate of the circuit that is being recorded.
// Small integers are added and multiplied inline, and all else is a call. So each engine is
// compiled only once.
#pragma once

#include "numbers/rounded.hpp"

namespace sharp2sat {

class Value {
 public:
  Value(int value = 0) : word_(std::int64_t(value) * 2) {}
  Value(Integer integer) : word_(std::exchange(integer.word_, 0)) {}
  Value(const Value& other) : word_(other.word_) {
    if (!small()) retain();
  }
  Value(Value&& other) noexcept : word_(std::exchange(other.word_, 0)) {}
  Value& operator=(Value other) noexcept {
    std::swap(word_, other.word_);
    return *this;
  }
  ~Value() {
    if (!small()) release();
  }

  // It must be below 2^62.
  static Value of_small(std::int64_t value) { return from_word(2 * value); }
  static Value of_rounded(Rounded number);
  static Value of_gate(std::uint32_t gate) {
    return from_word(std::int64_t(gate) << kTagBits | kGate);
  }

  bool is_zero() const { return word_ == 0; }
  bool is_gate() const { return (word_ & kTagMask) == kGate; }
  std::uint32_t gate() const { return std::uint32_t(word_ >> kTagBits); }
  bool is_rounded() const { return (word_ & kTagMask) == kRounded; }
  Rounded rounded() const;  // Of a value that is no gate.
  Integer integer() const;  // Of one that is not rounded either.

  std::size_t bits() const;  // 0 unless it is an integer.
  std::size_t heap_bytes() const { return small() ? 0 : large_bytes(); }

  friend Value operator+(const Value& x, const Value& y) {
    std::int64_t word;
    if ((x.word_ | y.word_) & 1 || __builtin_add_overflow(x.word_, y.word_, &word)) [[unlikely]] {
      return large_sum(x, y);
    }
    return from_word(word);
  }

  friend Value operator*(const Value& x, const Value& y) {
    std::int64_t word;
    if ((x.word_ | y.word_) & 1 || __builtin_mul_overflow(x.word_ >> 1, y.word_, &word))
        [[unlikely]] {
      return large_product(x, y);
    }
    return from_word(word);
  }

 private:
  static constexpr std::int64_t kTagBits = 3, kTagMask = 7, kLargeInteger = 1, kGate = 3,
                                kRounded = 5;

  class Borrowed;
  struct Box;
  Box* box() const { return reinterpret_cast<Box*>(word_ - kRounded); }

  static Value from_word(std::int64_t word) {
    Value result;
    result.word_ = word;
    return result;
  }

  bool small() const { return !(word_ & 1); }
  [[gnu::noinline]] static Value large_sum(const Value& x, const Value& y);
  [[gnu::noinline]] static Value large_product(const Value& x, const Value& y);
  [[gnu::noinline]] std::size_t large_bytes() const;
  [[gnu::noinline]] void retain() const;
  [[gnu::noinline]] void release();

  std::int64_t word_;  // That of an Integer, or a gate or a box's address with its tag.
};

}  // namespace sharp2sat
