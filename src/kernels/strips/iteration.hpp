// The power method for an operator T without negative entries, with bounds on its spectral radius.
//
// If Tv <= high v, and v is 0 only where some power of T has rows of zeros, the radius is at most
// high. If Tv >= low v for some v other than 0, it is at least low (Collatz and Wielandt).
#pragma once

#include "numbers/rounded.hpp"
#include "strips/operator.hpp"

namespace sharp2sat {

struct Enclosure {
  Rounded low, high;  // Off by the roundings of one sweep, and three more.
  bool converged = false;
};

struct Stopping {
  double tolerance;  // For high over low, less 1.
  std::uint64_t sweeps;
};

inline Rounded quotient(Rounded x, Rounded y) {
  return Rounded::of(double(x.mantissa) / double(y.mantissa), x.exponent - y.exponent);
}

inline bool is_less(Rounded x, Rounded y) {
  if (x.is_zero() || y.is_zero()) return !y.is_zero();
  return std::pair(x.exponent, x.mantissa) < std::pair(y.exponent, y.mantissa);
}

// Starts from all ones, and leaves the last vector in `vector`.
template <class Numbers, class Apply>
Enclosure iterate(Numbers& tables, std::uint64_t states, Apply apply, Stopping stopping,
                  Operator::Owned& vector) {
  // Comparing two vectors takes about as long as a sweep.
  constexpr std::uint64_t kSweepsPerComparison = 4;
  std::vector<Rounded> values(states, 1);
  vector = tables.table_of(values);
  for (std::uint64_t done = 1;; done++) {
    Operator::Owned next = apply(*vector);
    if (done % kSweepsPerComparison) {
      vector = std::move(next);
      continue;
    }
    Enclosure found;
    bool first = true;
    for (std::uint64_t i = 0; i < states; i++) {
      if ((values[i] = tables.value(*vector, i)).is_zero()) continue;
      const Rounded ratio = quotient(tables.value(*next, i), values[i]);
      if (first || is_less(ratio, found.low)) found.low = ratio;
      if (first || is_less(found.high, ratio)) found.high = ratio;
      first = false;
    }
    found.converged = !is_less(found.low * Rounded::of(1 + stopping.tolerance, 0), found.high);
    if (found.converged || done >= stopping.sweeps) return found;
    // Adding a part of the old vector damps the eigenvalues that are as large, but not positive.
    // That waits until the states without a long future have fallen to 0.
    const Rounded product = found.low * found.high;
    const Rounded part = product.is_zero() ? 0 : Rounded::of(0.75, product.top() / 2);
    for (std::uint64_t i = 0; i < states; i++)
      values[i] = tables.value(*next, i) + part * values[i];
    vector.reset(), next.reset();
    vector = tables.table_of(values);
  }
}

}  // namespace sharp2sat
