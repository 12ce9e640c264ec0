// A bounded cache of subproblems' counts, shared between threads. Whole keys are compared.
#pragma once

#include <atomic>
#include <bit>
#include <memory>
#include <type_traits>

#include "runtime/memory.hpp"

namespace sharp2sat {

// A bucket has two entries: one keeps the largest subproblem, the other the latest. A thread that
// finds a bucket locked goes on without it. All-zero bytes must be a valid Number.
template <class Space, class Number>
class Cache {
  using Set = typename Space::Set;

 public:
  // Half of `bytes` at most goes to the buckets, and the rest to large keys and values.
  Cache(std::size_t entries, std::size_t bytes)
      : count_(std::bit_floor(std::max<std::size_t>(1, std::min(entries, bytes / 2 / sizeof(Bucket))))),
        pages_((count_ + 1) * sizeof(Bucket)),
        heap_limit_(bytes - std::min(bytes, pages_.bytes())) {
    void* start = pages_.data();
    std::size_t space = pages_.bytes();
    buckets_ = static_cast<Bucket*>(std::align(alignof(Bucket), count_ * sizeof(Bucket), start, space));
    if constexpr (!std::is_trivial_v<Set>) std::uninitialized_value_construct_n(buckets_, count_);
  }

  ~Cache() {
    if (heap_bytes_) std::destroy_n(buckets_, count_);
  }

  void prefetch(std::uint64_t hash) const { __builtin_prefetch(&bucket(hash), 1); }

  bool find(const Set& key, std::uint64_t hash, Number& value) {
    Bucket& b = bucket(hash);
    if (b.locked.exchange(true, std::memory_order_acquire)) return false;
    const int way = same(b.keys[0], key) ? 0 : same(b.keys[1], key) ? 1 : -1;
    if (way >= 0) value = b.values[way];
    b.locked.store(false, std::memory_order_release);
    return way >= 0;
  }

  void store(const Set& key, std::uint64_t hash, int size, const Number& value) {
    Bucket& b = bucket(hash);
    if (b.locked.exchange(true, std::memory_order_acquire)) return;
    if (size >= b.largest) {
      std::swap(b.keys[0], b.keys[1]);
      std::swap(b.values[0], b.values[1]);
    }
    const int way = size >= b.largest ? 0 : 1;
    b.largest = std::max(b.largest, size);
    const std::size_t freed = Space::heap_bytes(b.keys[way]) + b.values[way].heap_bytes();
    const std::size_t needed = Space::heap_bytes(key) + value.heap_bytes();
    const bool fits = needed <= freed || heap_bytes_ + needed - freed <= heap_limit_;
    b.keys[way] = fits ? Set(key) : Set{};
    b.values[way] = fits ? value : Number();
    if (needed || freed) heap_bytes_ += (fits ? needed : 0) - freed;
    b.locked.store(false, std::memory_order_release);
  }

 private:
  struct alignas(64) Bucket {
    std::atomic<bool> locked;
    int largest;
    Set keys[2];  // The empty set is never looked up, so it marks a free entry.
    Number values[2];
  };

  static bool same(const Set& x, const Set& y) {
    if (x.size() != y.size()) return false;
    std::uint64_t difference = 0;
    for (std::size_t i = 0; i < x.size(); i++) difference |= x[i] ^ y[i];
    return !difference;
  }

  Bucket& bucket(std::uint64_t hash) const { return buckets_[hash & (count_ - 1)]; }

  std::size_t count_;
  Pages pages_;
  std::size_t heap_limit_;
  Bucket* buckets_;
  alignas(64) std::atomic<std::size_t> heap_bytes_ = 0;
};

}  // namespace sharp2sat
