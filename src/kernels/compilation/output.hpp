// Lines of words and numbers, handed on a block at a time.
#pragma once

#include <charconv>
#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "formula/cnf.hpp"

namespace sharp2sat {

class Output {
 public:
  using Sink = std::function<void(std::string_view)>;

  explicit Output(Sink sink) : sink_(std::move(sink)), block_(kBlock + kLongestWord) {}

  Output& letter(char c) {
    block_[used_++] = c;
    return end_word();
  }

  Output& number(std::uint32_t value) {
    char* const start = block_.data() + used_;
    used_ += std::to_chars(start, start + kLongestWord - 2, value).ptr - start;
    return end_word();
  }

  // As in DIMACS.
  Output& literal(int x) {
    if (x % 2 == 0) block_[used_++] = '-';
    return number(variable_of(x) + 1);
  }

  void end_line() { block_[used_ - 1] = '\n'; }
  void zero_and_end_line() { letter('0').end_line(); }

  void flush() {
    sink_({block_.data(), used_});
    used_ = 0;
  }

 private:
  static constexpr std::size_t kBlock = 1 << 18, kLongestWord = 16;

  // The space comes after any flush, so that the end of a line can still take its place.
  Output& end_word() {
    if (used_ >= kBlock) flush();
    block_[used_++] = ' ';
    return *this;
  }

  Sink sink_;
  std::vector<char> block_;
  std::size_t used_ = 0;
};

}  // namespace sharp2sat
