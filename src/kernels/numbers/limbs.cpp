#include "numbers/limbs.hpp"

#include <algorithm>
#include <vector>

#include "runtime/dispatch.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {
namespace {

constexpr std::size_t kHugeLimbs = 3000, kKaratsubaLimbs = 32, kVectorLimbs = 16,
                      kWatchedWork = 1 << 14;

void carry_into(Limb* sum, Limb carry) {
  for (; carry; sum++) carry = (*sum += carry) < carry;
}

// Adds limb by limb, then moves every carry one place; both loops vectorise. A carry has to travel
// further only out of a limb of all ones.
void add_by_vectors(Limb* __restrict sum, const Limb* __restrict x, std::size_t size) {
  Limb rare = 0;
  constexpr std::size_t kChunk = 64;
  Limb carries[kChunk + 1], incoming = 0;
  for (std::size_t start = 0; start < size; start += kChunk) {
    const std::size_t length = std::min(kChunk, size - start);
    Limb* out = sum + start;
    carries[0] = incoming;
    for (std::size_t i = 0; i < length; i++) {
      out[i] += x[start + i];
      carries[i + 1] = out[i] < x[start + i];
      rare |= out[i] == ~Limb(0);
    }
    if (rare) {
      for (std::size_t i = 0; i < length; i++)
        carries[i + 1] |= (out[i] += carries[i]) < carries[i];
    } else {
      for (std::size_t i = 0; i < length; i++) out[i] += carries[i];
    }
    incoming = carries[length];
  }
  carry_into(sum + size, incoming);
}

// Column by column, so that the running sum stays in three registers.
void add_schoolbook_product(Limb* sum, Limbs x, Limbs y) {
  DoubleLimb low = 0;
  const std::size_t columns = x.size() + y.size() - 1;
  for (std::size_t k = 0; k < columns; k++) {
    Limb high = 0;
    low += sum[k];
    const std::size_t end = std::min(k + 1, y.size());
    for (std::size_t j = k < x.size() ? 0 : k - x.size() + 1; j < end; j++) {
      high += __builtin_add_overflow(low, DoubleLimb(x[k - j]) * y[j], &low);
    }
    sum[k] = Limb(low);
    low = low >> 64 | DoubleLimb(high) << 64;
  }
  carry_into(sum + columns, Limb(low));
  if (low >> 64) carry_into(sum + columns + 1, Limb(low >> 64));
}

void add_row_product(Limb* sum, Limbs x, Limb y) {
  Limb carry = 0;
  for (std::size_t i = 0; i < x.size(); i++) {
    const DoubleLimb total = DoubleLimb(x[i]) * y + sum[i] + carry;
    sum[i] = Limb(total);
    carry = Limb(total >> 64);
  }
  carry_into(sum + x.size(), carry);
}

// Requires x.size() / 2 < y.size() <= x.size().
void add_karatsuba_product(std::span<Limb> sum, Limbs x, Limbs y) {
  const std::size_t half = (x.size() + 1) / 2;
  std::vector<Limb> scratch(8 * half + 4);
  const std::span<Limb> all(scratch),
      low = all.first(2 * half), high = all.subspan(2 * half, 2 * half),
      middle = all.subspan(4 * half, 2 * half + 2), x_sum = all.subspan(6 * half + 2, half + 1),
      y_sum = all.last(half + 1);
  add_product_to(low, x.first(half), y.first(half));
  add_product_to(high, x.subspan(half), y.subspan(half));
  std::copy_n(x.begin(), half, x_sum.begin());
  std::copy_n(y.begin(), half, y_sum.begin());
  add_to(x_sum, x.subspan(half));
  add_to(y_sum, y.subspan(half));
  add_product_to(middle, x_sum, y_sum);
  subtract_from(middle, low);
  subtract_from(middle, high);
  add_to(sum, low);
  add_to(sum.subspan(half), middle);
  add_to(sum.subspan(2 * half), high);
}

}  // namespace

int compare(Limbs x, Limbs y) {
  x = trimmed(x), y = trimmed(y);
  if (x.size() != y.size()) return x.size() < y.size() ? -1 : 1;
  for (std::size_t i = x.size(); i--;) {
    if (x[i] != y[i]) return x[i] < y[i] ? -1 : 1;
  }
  return 0;
}

void add_to(std::span<Limb> sum, Limbs x) {
  x = trimmed(x);
  if (x.size() >= kVectorLimbs) {
    return dispatch([&] { add_by_vectors(sum.data(), x.data(), x.size()); });
  }
  unsigned char carry = 0;
  for (std::size_t i = 0; i < x.size(); i++) carry = add_with_carry(carry, sum[i], x[i]);
  carry_into(sum.data() + x.size(), carry);
}

void subtract_from(std::span<Limb> sum, Limbs x) {
  x = trimmed(x);
  unsigned char carry = 1;
  std::size_t i = 0;
  for (; i < x.size(); i++) carry = add_with_carry(carry, sum[i], ~x[i]);
  for (; !carry; i++) carry = sum[i]-- != 0;
}

void add_product_to(std::span<Limb> sum, Limbs x, Limbs y) {
  x = trimmed(x), y = trimmed(y);
  if (x.empty() || y.empty()) return;
  // Low zero limbs are common: a polynomial is packed into an integer by shifts.
  for (Limbs* factor : {&x, &y}) {
    while (!factor->front()) *factor = factor->subspan(1), sum = sum.subspan(1);
  }
  if (x.size() < y.size()) std::swap(x, y);
  if (x.size() * y.size() >= kWatchedWork) Watch::check_here();
  if (y.size() == 1) return y[0] == 1 ? add_to(sum, x) : add_row_product(sum.data(), x, y[0]);
  if (y.size() < kKaratsubaLimbs) {
    return dispatch([&] { add_schoolbook_product(sum.data(), x, y); });
  }
  if (y.size() >= kHugeLimbs && add_huge_product) return add_huge_product(sum, x, y);
  const std::size_t half = (x.size() + 1) / 2;
  if (y.size() > half) return add_karatsuba_product(sum, x, y);
  add_product_to(sum, x.first(half), y);
  add_product_to(sum.subspan(half), x.subspan(half), y);
}

}  // namespace sharp2sat
