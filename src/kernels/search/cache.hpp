// A bounded cache of subproblems' counts, shared between threads. Whole keys are compared.
#pragma once

#include <atomic>
#include <bit>
#include <memory>
#include <mutex>

#include "numbers/value.hpp"
#include "runtime/memory.hpp"

namespace sharp2sat {

// A bucket has two entries: one keeps the largest subproblem, the other the latest. A thread that
// finds a bucket locked goes on without it.
template <class Space>
class Cache {
  using Set = typename Space::Set;

 public:
  // Two thirds of `bytes` at most go to the buckets, and the rest to large keys and values.
  explicit Cache(std::size_t bytes)
      : capacity_(std::bit_floor(std::max(kFirstBuckets, bytes / 3 * 2 / sizeof(Bucket)))),
        pages_((capacity_ + 1) * sizeof(Bucket), kSmallPagesUpTo),
        heap_limit_(bytes - std::min(bytes, pages_.bytes())) {
    void* start = pages_.data();
    std::size_t space = pages_.bytes();
    buckets_ =
        static_cast<Bucket*>(std::align(alignof(Bucket), capacity_ * sizeof(Bucket), start, space));
    std::uninitialized_value_construct_n(buckets_, kFirstBuckets);
  }

  ~Cache() {
    if (heap_bytes_) std::destroy_n(buckets_, count_.load());
  }

  void prefetch(std::uint64_t hash) const { __builtin_prefetch(&bucket(hash), 1); }

  bool find(const Set& key, std::uint64_t hash, Value& value) {
    Bucket& b = bucket(hash);
    if (!b.try_lock()) return false;
    const int way = same(b.keys[0], key) ? 0 : same(b.keys[1], key) ? 1 : -1;
    if (way >= 0) value = b.values[way];
    b.unlock();
    return way >= 0;
  }

  void store(const Set& key, std::uint64_t hash, int size, const Value& value) {
    Bucket& b = bucket(hash);
    if (!b.try_lock()) return;
    const int way = size >= b.sizes[0] ? 0 : 1;
    if (way == 0) b.trade(0, b, 1);
    const std::size_t freed = Space::heap_bytes(b.keys[way]) + b.values[way].heap_bytes();
    const std::size_t needed = Space::heap_bytes(key) + value.heap_bytes();
    const bool fits = needed <= freed || heap_bytes_ + needed - freed <= heap_limit_;
    b.keys[way] = fits ? Set(key) : Set{};
    b.values[way] = fits ? value : Value();
    b.sizes[way] = fits ? size : 0;
    if (needed || freed) heap_bytes_ += (fits ? needed : 0) - freed;
    b.unlock();
  }

  // Doubles the buckets if there are fewer than `entries`. Other threads may go on meanwhile: an
  // entry in the wrong bucket is merely not found.
  [[gnu::noinline]] void grow(std::size_t entries) {
    if (std::min(entries, capacity_) <= count_) return;
    std::unique_lock lock(growing_, std::try_to_lock);
    const std::size_t count = count_;
    if (!lock || std::min(entries, capacity_) <= count) return;
    for (std::size_t i = 0; i < count; i++) {
      Bucket &old = buckets_[i], &fresh = *new (buckets_ + count + i) Bucket();
      if (!old.try_lock()) continue;
      for (const int way : {0, 1}) {
        if (Space::hash(old.keys[way]) & count) old.trade(way, fresh, fresh.sizes[0] > 0);
      }
      old.unlock();
    }
    count_ = 2 * count;
  }

 private:
  static constexpr std::size_t kFirstBuckets = 256, kSmallPagesUpTo = 1 << 21;

  struct alignas(64) Bucket {
    std::atomic<bool> locked;
    int sizes[2];
    Set keys[2];  // The empty set is never looked up, so it marks a free entry.
    Value values[2];

    bool try_lock() { return !locked.exchange(true, std::memory_order_acquire); }
    void unlock() { locked.store(false, std::memory_order_release); }
    void trade(int way, Bucket& other, int other_way) {
      std::swap(sizes[way], other.sizes[other_way]);
      std::swap(keys[way], other.keys[other_way]);
      std::swap(values[way], other.values[other_way]);
    }
  };

  static bool same(const Set& x, const Set& y) {
    if (x.size() != y.size()) return false;
    std::uint64_t difference = 0;
    for (std::size_t i = 0; i < x.size(); i++) difference |= x[i] ^ y[i];
    return !difference;
  }

  Bucket& bucket(std::uint64_t hash) const {
    return buckets_[hash & (count_.load(std::memory_order_acquire) - 1)];
  }

  std::size_t capacity_;
  Pages pages_;
  std::size_t heap_limit_;
  Bucket* buckets_;
  std::atomic<std::size_t> count_ = kFirstBuckets;
  alignas(64) std::atomic<std::size_t> heap_bytes_ = 0;
  std::mutex growing_;
};

}  // namespace sharp2sat
