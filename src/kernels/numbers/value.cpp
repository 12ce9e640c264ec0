#include "numbers/value.hpp"

#include "circuit/circuit.hpp"

namespace sharp2sat {

// A value's integer, without a change to its count of owners.
class Value::Borrowed {
 public:
  explicit Borrowed(const Value& value) { integer.word_ = value.word_; }
  ~Borrowed() { integer.word_ = 0; }

  Integer integer;
};

Integer Value::integer() const {
  const Borrowed borrowed(*this);
  return borrowed.integer;
}

struct Value::Box {
  Rounded number;
  std::atomic<std::uint32_t> owners = 1;
};

Value Value::of_rounded(Rounded number) {
  if (number.is_zero()) return 0;
  return from_word(reinterpret_cast<std::int64_t>(new Box{number}) + kRounded);
}

Rounded Value::rounded() const {
  return is_rounded() ? box()->number : Rounded(Borrowed(*this).integer);
}

std::size_t Value::bits() const {
  return is_gate() || is_rounded() ? 0 : Borrowed(*this).integer.bits();
}

std::size_t Value::large_bytes() const {
  if (is_rounded()) return 2 * sizeof(Box);
  return is_gate() ? 0 : Borrowed(*this).integer.heap_bytes();
}

void Value::retain() const {
  if (is_rounded()) box()->owners.fetch_add(1, std::memory_order_relaxed);
  if ((word_ & kTagMask) == kLargeInteger) Borrowed(*this).integer.retain();
}

void Value::release() {
  if (is_rounded() && box()->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) delete box();
  if ((word_ & kTagMask) == kLargeInteger) Borrowed(*this).integer.release();
}

Value Value::large_sum(const Value& x, const Value& y) {
  if (x.is_zero()) return y;
  if (y.is_zero()) return x;
  if (x.is_gate() || y.is_gate()) return Recording::current().sum(x, y);
  if (x.is_rounded() || y.is_rounded()) return of_rounded(x.rounded() + y.rounded());
  return Integer::large_sum(Borrowed(x).integer, Borrowed(y).integer);
}

Value Value::large_product(const Value& x, const Value& y) {
  constexpr std::int64_t kOne = 2;
  if (x.is_zero() || y.word_ == kOne) return x;
  if (y.is_zero() || x.word_ == kOne) return y;
  if (x.is_gate() || y.is_gate()) return Recording::current().product(x, y);
  if (x.is_rounded() || y.is_rounded()) return of_rounded(x.rounded() * y.rounded());
  return Integer::large_product(Borrowed(x).integer, Borrowed(y).integer);
}

}  // namespace sharp2sat
