// Arithmetic on natural numbers stored as 64-bit limbs, least significant first.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace sharp2sat {

using Limb = std::uint64_t;
using DoubleLimb = unsigned __int128;
using Limbs = std::span<const Limb>;

inline unsigned char add_with_carry(unsigned char carry, Limb& sum, Limb term) {
#ifdef __x86_64__
  unsigned long long result;
  carry = _addcarry_u64(carry, sum, term, &result);
  sum = result;
  return carry;
#else
  const DoubleLimb result = DoubleLimb(sum) + term + carry;
  sum = Limb(result);
  return static_cast<unsigned char>(result >> 64);
#endif
}

inline Limbs trimmed(Limbs x) {
  while (!x.empty() && !x.back()) x = x.first(x.size() - 1);
  return x;
}

inline std::size_t bit_length(Limbs x) {
  x = trimmed(x);
  return x.empty() ? 0 : 64 * x.size() - std::countl_zero(x.back());
}

// Negative, zero or positive as x is below, at or above y.
int compare(Limbs x, Limbs y);

// These three update `sum` in place. The result must fit it, and must not be negative.
void add_to(std::span<Limb> sum, Limbs x);
void subtract_from(std::span<Limb> sum, Limbs x);
void add_product_to(std::span<Limb> sum, Limbs x, Limbs y);

// If set, takes over the products that Karatsuba's method is too slow for.
inline void (*add_huge_product)(std::span<Limb> sum, Limbs x, Limbs y) = nullptr;

}  // namespace sharp2sat
