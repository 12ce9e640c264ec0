#include "formula/scan.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace sharp2sat {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Leaves the variables that occur an odd number of times. Returns whether their sum must be odd.
bool reduce_xor(std::vector<int>& literals) {
  bool odd = true;
  for (int& literal : literals) odd ^= literal < 0, literal = std::abs(literal);
  std::sort(literals.begin(), literals.end());
  std::size_t kept = 0;
  for (const int variable : literals) {
    if (kept && literals[kept - 1] == variable) {
      kept--;
    } else {
      literals[kept++] = variable;
    }
  }
  literals.resize(kept);
  return odd;
}

// Removes repeats. Of a tautology only one opposed pair is left.
void reduce_clause(std::vector<int>& literals) {
  std::sort(literals.begin(), literals.end());
  literals.erase(std::unique(literals.begin(), literals.end()), literals.end());
  for (const int literal : literals) {
    if (std::binary_search(literals.begin(), literals.end(), -literal)) {
      literals = {-literal, literal};
      return;
    }
  }
}

}  // namespace

ScanEvent ClauseScanner::close_clause() {
  const auto add = [&](int first, int second) {
    literals.push_back(first);
    literals.push_back(second);
  };
  if (is_xor_) {
    const int sign = reduce_xor(pending_) ? 1 : -1;
    if (pending_.size() > 2) return ScanEvent::kLongXor;
    if (pending_.size() == 2) {
      add(pending_[0], sign * pending_[1]);
      add(-pending_[0], -sign * pending_[1]);
    } else if (pending_.size() == 1) {
      add(sign * pending_[0], sign * pending_[0]);
    } else if (sign > 0) {
      add(0, 0);
    }
  } else {
    if (pending_.size() > 2) reduce_clause(pending_);
    if (pending_.size() > 2) return ScanEvent::kLongClause;
    pending_.empty() ? add(0, 0) : add(pending_.front(), pending_.back());
  }
  pending_.clear();
  clauses++, open_since = 0, is_xor_ = false;
  return ScanEvent::kEnd;
}

ScanEvent ClauseScanner::scan(std::string_view text, std::int64_t largest_allowed, Watch& watch) {
  std::size_t& at = position_;
  while (at < text.size()) {
    const char c = text[at];
    if (c == '\n' || is_blank(c)) {
      if (c == '\n') watch.tick(line++), line_start_ = true;
      at++;
      continue;
    }
    const std::size_t start = at;
    const bool signed_word = c == '-' || c == '+';
    if (std::exchange(line_start_, false) && !signed_word && !is_digit(c)) {
      if ((c == 'x' || c == 'X') && !open_since) {
        is_xor_ = true, open_since = line, at++;
        continue;
      }
      at = std::min(text.find('\n', at), text.size());
      found = text.substr(start, at - start);
      return ScanEvent::kLine;
    }
    std::int64_t value = 0;
    bool numeric = true;
    for (at += signed_word; at < text.size() && text[at] != '\n' && !is_blank(text[at]); at++) {
      numeric &= is_digit(text[at]);
      value = std::min(10 * value + (text[at] & 15), largest_allowed + 1);
    }
    found = text.substr(start, at - start);
    if (!numeric || found.size() == std::size_t(signed_word)) return ScanEvent::kBadWord;
    if (value > largest_allowed) return ScanEvent::kLargeLiteral;
    if (value) {
      if (!open_since) open_since = line;
      largest = std::max(largest, int(value));
      pending_.push_back(int(c == '-' ? -value : value));
    } else if (const ScanEvent event = close_clause(); event != ScanEvent::kEnd) {
      return event;
    }
  }
  return ScanEvent::kEnd;
}

}  // namespace sharp2sat
