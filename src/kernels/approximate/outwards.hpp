// Steps that keep a proven bound valid after roundings.
#pragma once

#include <algorithm>

namespace sharp2sat {

// These cover up to four roundings, each by a relative 2^-53. Below kTiny they could be larger.
constexpr double kSlack = 0x1p-50, kTiny = 0x1p-400;
inline double down(double x) { return x < kTiny ? 0 : x * (1 - kSlack); }
inline double up(double x) { return std::max(x * (1 + kSlack), kTiny); }

}  // namespace sharp2sat
