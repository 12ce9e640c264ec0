// Cancellation and progress for running kernels.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <future>
#include <mutex>
#include <new>
#include <system_error>
#include <thread>
#include <utility>

#include "runtime/context.hpp"

namespace sharp2sat {

// Thrown in every thread but the one that saw the reason to stop. It never leaves a kernel: whoever
// waits for other threads throws the reason in its place.
struct Stopped {};

// The thread that makes a Watch owns it: only that thread calls `poll`, which receives the work
// done so far and stops the kernel by throwing.
class Watch {
 public:
  explicit Watch(std::function<void(std::uint64_t)> poll) : poll_(std::move(poll)) {}

  // Costs a clock reading, so call it every few microseconds at most.
  void check(std::uint64_t work = 0) {
    if (work) work_.fetch_add(work, std::memory_order_relaxed);
    if (stopped_.load(std::memory_order_relaxed)) throw Stopped{};
    if (std::this_thread::get_id() != owner_ || Clock::now() < due_) return;
    poll_(this->work());
    due_ = Clock::now() + kPeriod;
  }

  // For tight loops: checks at one iteration in 4096.
  void tick(std::uint64_t iteration) {
    if (iteration % 4096 == 4095) check();
  }

  // Lets arithmetic on this thread be stopped. One product can take longer than a loop's many
  // rounds between two checks.
  static void check_here() {
    if (Watch* watch = InContext::current().watch) watch->check();
  }

  // Stops the other threads. The first reason is kept, and it is kept before any thread can throw
  // Stopped, so it is never that.
  void stop(std::exception_ptr reason) {
    const std::lock_guard lock(stopping_);
    if (stopped_) return;
    reason_ = std::move(reason);
    stopped_ = true;
  }

  void rethrow_if_stopped() const {
    if (stopped_) std::rethrow_exception(reason_);
  }

  std::uint64_t work() const { return work_.load(std::memory_order_relaxed); }

  // Calls `body`, on a fresh stack at every few hundred levels, so that no recursion overflows.
  template <class Body>
  auto descend(unsigned depth, Body body) {
    if (depth % kLevelsPerStack != kLevelsPerStack - 1) [[likely]] {
      return body();
    }
    return on_fresh_stack(body);
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kPeriod{50};
  static constexpr unsigned kLevelsPerStack = 400;

  template <class Body>
  [[gnu::noinline]] auto on_fresh_stack(Body body) {
    const Context context = InContext::current();
    std::future<decltype(body())> result;
    try {
      result = std::async(std::launch::async, [&] {
        const InContext inherited(context);
        return body();
      });
    } catch (const std::system_error&) {
      throw std::bad_alloc();  // The system grants no further stack.
    }
    try {
      while (result.wait_for(kPeriod) != std::future_status::ready) check();
    } catch (...) {
      stop(std::current_exception());
      throw;
    }
    return result.get();
  }

  std::function<void(std::uint64_t)> poll_;
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point due_ = Clock::now() + kPeriod;
  std::mutex stopping_;
  std::exception_ptr reason_;
  std::atomic<bool> stopped_ = false;
  alignas(64) std::atomic<std::uint64_t> work_ = 0;
};

}  // namespace sharp2sat
