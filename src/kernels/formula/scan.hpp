// The inner loop of the DIMACS reader: clauses become an array, and other lines are handed back.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "runtime/watch.hpp"

namespace sharp2sat {

// Scanning pauses at every event, so that the reader can interpret a line or word an error.
enum class ScanEvent { kEnd, kLine, kBadWord, kLargeLiteral, kLongClause, kLongXor };

class ClauseScanner {
 public:
  // Goes on through `text`, which has LF line ends and must be the same at every call. A literal
  // beyond `largest_allowed` is an event. `found` is then the line or the word in question.
  ScanEvent scan(std::string_view text, std::int64_t largest_allowed, Watch& watch);

  // Ends the clause under way as if its 0 had been read.
  ScanEvent close_clause();

  std::vector<int> literals;  // Two a clause, in the encoding that simplify() takes.
  std::string_view found;
  std::int64_t line = 1, clauses = 0;
  std::int64_t open_since = 0;  // The line on which an unfinished clause began, or 0.
  int largest = 0;

 private:
  std::size_t position_ = 0;
  bool line_start_ = true, is_xor_ = false;
  std::vector<int> pending_;
};

}  // namespace sharp2sat
