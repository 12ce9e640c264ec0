// Large blocks of memory, reused and kept under a limit.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <new>
#include <stdexcept>
#include <utility>
#include <vector>

#ifndef _WIN32
#include <sys/mman.h>
#endif

namespace sharp2sat {

// A kernel would pass the memory or the work that it was allowed.
struct Exhausted : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Zeroed memory. Large blocks come straight from the system, so only the pages written are resident
// and freeing returns them.
class Pages {
 public:
  static constexpr std::size_t kLarge = 1 << 17;

  Pages() = default;
  // Huge pages are faster to use, but the first touch clears 2 MiB; they begin at `huge_from`.
  explicit Pages(std::size_t bytes, [[maybe_unused]] std::size_t huge_from = 0) : bytes_(bytes) {
#ifndef _WIN32
    if (bytes >= kLarge) {
      data_ = mmap(nullptr, bytes, PROT_READ | PROT_WRITE,
                   MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
      if (data_ == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
      if (bytes > huge_from)
        madvise(static_cast<char*>(data_) + huge_from, bytes - huge_from, MADV_HUGEPAGE);
#endif
      return;
    }
#endif
    if (!(data_ = std::calloc(bytes + 1, 1))) throw std::bad_alloc();
  }
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Pages() {
#ifndef _WIN32
    if (bytes_ >= kLarge) {
      munmap(data_, bytes_);
      return;
    }
#endif
    std::free(data_);
  }

  // Gives back the memory after the first `bytes`, if the system can take it.
  bool trim([[maybe_unused]] std::size_t bytes) {
#ifdef __linux__
    const std::size_t kept = (bytes + kLarge - 1) / kLarge * kLarge;
    return kept >= bytes_ ||
           !madvise(static_cast<char*>(data_) + kept, bytes_ - kept, MADV_DONTNEED);
#else
    return false;
#endif
  }

  void* data() const { return data_; }
  std::size_t bytes() const { return bytes_; }

 private:
  void* data_ = nullptr;
  std::size_t bytes_ = 0;
};

// For arrays that are read at random. In huge pages they take far fewer faults and address lookups.
template <class T>
struct HugeAllocator {
  using value_type = T;
  static constexpr std::size_t kHugePage = 1 << 21;

  HugeAllocator() = default;
  template <class U>
  HugeAllocator(const HugeAllocator<U>&) {}
  bool operator==(const HugeAllocator&) const = default;

  T* allocate(std::size_t items) {
    void* data = ::operator new(items * sizeof(T), alignment(items));
#ifdef MADV_HUGEPAGE
    if (items * sizeof(T) >= kHugePage) madvise(data, items * sizeof(T), MADV_HUGEPAGE);
#endif
    return static_cast<T*>(data);
  }
  void deallocate(T* data, std::size_t items) { ::operator delete(data, alignment(items)); }

 private:
  static std::align_val_t alignment(std::size_t items) {
    return std::align_val_t(items * sizeof(T) >= kHugePage ? kHugePage : alignof(std::max_align_t));
  }
};

template <class T>
using HugeVector = std::vector<T, HugeAllocator<T>>;

// Hands out blocks with arbitrary contents. The system's clearing of fresh pages costs as much as
// a table step, so returned blocks are kept for the next request. For one thread only.
class Pool {
  struct Stock {
    Pages pages;
    std::size_t resident;
  };
  struct Return {
    Pool* pool;
    void operator()(Stock* stock) const { pool->take_back(stock); }
  };

 public:
  class Block {
   public:
    Block() = default;
    template <class T>
    T* as() const {
      return static_cast<T*>(stock_->pages.data());
    }

   private:
    friend Pool;
    Block(Stock* stock, Pool* pool) : stock_(stock, {pool}) {}
    std::unique_ptr<Stock, Return> stock_;
  };

  explicit Pool(std::size_t limit) : limit_(limit) { spare_.reserve(kSpares + 1); }

  Block take(std::size_t bytes) {
    const auto distance = [&](const Stock& stock) {
      if (stock.pages.bytes() < bytes) return SIZE_MAX;
      return std::max(bytes, stock.resident) - std::min(bytes, stock.resident);
    };
    const auto fit = std::ranges::min_element(spare_, {}, distance);
    auto stock = std::make_unique<Stock>();
    if (bytes >= Pages::kLarge && fit != spare_.end() && distance(*fit) < 4 * bytes) {
      *stock = std::move(*fit);
      spare_.erase(fit);
      // A sweep's tables vary a little from step to step, and trimming each time would be slow.
      const std::size_t slack = resident_ < limit_ / 2 ? bytes / 3 + (1 << 20) : 0;
      if (stock->resident > bytes + slack && stock->pages.trim(bytes)) {
        resident_ -= std::exchange(stock->resident, bytes) - bytes;
      }
    } else {
      *stock = {Pages(bytes < Pages::kLarge ? bytes : bytes + bytes / 2), 0};
    }
    const std::size_t growth = bytes - std::min(bytes, stock->resident);
    stock->resident += growth;
    resident_ += growth;
    Block block(stock.release(), this);
    if (growth) {
      while (!spare_.empty() && resident_ > std::min(limit_, peak_in_use() + (4 << 20)))
        drop_spare();
    }
    if (resident_ > limit_) throw Exhausted("the tables outgrew the memory limit");
    return block;
  }

 private:
  static constexpr std::size_t kSpares =
      48;  // The way down frees all its kept tables, and makes as many.

  std::size_t peak_in_use() {
    std::size_t in_use = resident_;
    for (const Stock& stock : spare_) in_use -= stock.resident;
    return peak_ = std::max(peak_, in_use);
  }

  void drop_spare() {
    resident_ -= spare_.front().resident;
    spare_.erase(spare_.begin());
  }

  void take_back(Stock* stock) {
    std::unique_ptr<Stock> owned(stock);
    if (stock->pages.bytes() < Pages::kLarge) {
      resident_ -= stock->resident;
      return;
    }
    spare_.push_back(std::move(*stock));
    if (spare_.size() > kSpares) drop_spare();
  }

  std::size_t limit_, resident_ = 0, peak_ = 0;
  std::vector<Stock> spare_;
};

}  // namespace sharp2sat
