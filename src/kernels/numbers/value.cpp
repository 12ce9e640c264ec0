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

std::size_t Value::bits() const { return is_gate() ? 0 : Borrowed(*this).integer.bits(); }

std::size_t Value::large_bytes() const {
  return is_gate() ? 0 : Borrowed(*this).integer.heap_bytes();
}

void Value::retain() const {
  if ((word_ & kTagMask) == kLargeInteger) Borrowed(*this).integer.retain();
}

void Value::release() {
  if ((word_ & kTagMask) == kLargeInteger) Borrowed(*this).integer.release();
}

Value Value::large_sum(const Value& x, const Value& y) {
  if (x.is_zero()) return y;
  if (y.is_zero()) return x;
  if (x.is_gate() || y.is_gate()) return Recording::current().sum(x, y);
  return Integer::large_sum(Borrowed(x).integer, Borrowed(y).integer);
}

Value Value::large_product(const Value& x, const Value& y) {
  constexpr std::int64_t kOne = 2;
  if (x.is_zero() || y.word_ == kOne) return x;
  if (y.is_zero() || x.word_ == kOne) return y;
  if (x.is_gate() || y.is_gate()) return Recording::current().product(x, y);
  return Integer::large_product(Borrowed(x).integer, Borrowed(y).integer);
}

}  // namespace sharp2sat
