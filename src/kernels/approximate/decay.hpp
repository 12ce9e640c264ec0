// Proven bounds on the factor by which each of some variables raises the count.
// docs/beyond-reach.md has the argument.
#pragma once

#include "approximate/walker.hpp"

namespace sharp2sat {

struct Interval {
  double low, high;
};

// What each literal implies, in groups. A literal that implies something, or whose weight is tiny,
// is a group of its own, and is stored as ~y. Any other group has literals of which at most one can
// fail.
struct Groups {
  Groups(const Field& field, Watch& watch);

  Lists<int> members;
  std::vector<int> firsts;     // By literal: its first group.
  std::vector<Interval> odds;  // By literal of such a group: its negation's weight over its own.
};

class Decay {
 public:
  Decay(const Field& field, std::span<const int> chosen, Watch& watch);

  // Follows each walk while its influence seems above the tolerance. The factors only tighten, and
  // stay valid if the watch stops it. It takes those from `first` on, in steps of `stride`.
  void tighten(double tolerance, std::size_t first, std::size_t stride, int threads, Watch& watch);

  std::vector<Interval> factors;  // One for each variable, in the order of their removal.

 private:
  const Field& field_;
  std::vector<int> order_;
  Groups groups_;
};

}  // namespace sharp2sat
