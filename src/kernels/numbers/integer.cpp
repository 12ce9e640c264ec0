#include "numbers/integer.hpp"

#include <algorithm>
#include <new>

namespace sharp2sat {

template <class Fill>
Integer Integer::build(std::size_t size, bool negative, Fill fill) {
  Heap* heap = new (::operator new(sizeof(Heap) + size * sizeof(Limb))) Heap{1, negative, size};
  Integer result = from_word(reinterpret_cast<std::int64_t>(heap) + 1);
  const std::span<Limb> limbs(heap->limbs(), size);
  std::fill(limbs.begin(), limbs.end(), 0);
  fill(limbs);
  heap->size = trimmed(limbs).size();
  if (bit_length(limbs) > 62) return result;
  const std::int64_t value = heap->size ? limbs[0] : 0;
  return from_word(2 * (negative ? -value : value));
}

Integer::Integer(Limbs magnitude, bool negative)
    : Integer(build(magnitude.size(), negative, [&](std::span<Limb> limbs) {
        std::copy(magnitude.begin(), magnitude.end(), limbs.begin());
      })) {}

void Integer::release() {
  if (heap()->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) ::operator delete(heap());
}

Integer Integer::large_sum(const Integer& x, const Integer& y) {
  if (x.is_zero()) return y;
  if (y.is_zero()) return x;
  Limb spares[2];
  Limbs larger = x.magnitude(spares[0]), smaller = y.magnitude(spares[1]);
  const bool swapped = compare(larger, smaller) < 0;
  if (swapped) std::swap(larger, smaller);
  return build(larger.size() + 1, (swapped ? y : x).negative(), [&](std::span<Limb> limbs) {
    std::copy(larger.begin(), larger.end(), limbs.begin());
    x.negative() == y.negative() ? add_to(limbs, smaller) : subtract_from(limbs, smaller);
  });
}

Integer Integer::large_product(const Integer& x, const Integer& y) {
  if (x.is_zero() || y.is_one()) return x;
  if (y.is_zero() || x.is_one()) return y;
  Limb spares[2];
  const Limbs first = x.magnitude(spares[0]), second = y.magnitude(spares[1]);
  return build(first.size() + second.size(), x.negative() != y.negative(),
               [&](std::span<Limb> limbs) { add_product_to(limbs, first, second); });
}

}  // namespace sharp2sat
