// Cancellation and progress for running kernels.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <future>
#include <thread>
#include <utility>

namespace sharp2sat {

// Thrown in every thread but the one that saw the reason to stop.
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
  class Here {
   public:
    explicit Here(Watch& watch) : outer_(std::exchange(here_, &watch)) {}
    Here(const Here&) = delete;
    ~Here() { here_ = outer_; }

   private:
    Watch* outer_;
  };

  static void check_here() {
    if (here_) here_->check();
  }

  void stop() { stopped_ = true; }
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
    auto result = std::async(std::launch::async, body);
    try {
      while (result.wait_for(kPeriod) != std::future_status::ready) check();
    } catch (...) {
      stop();
      throw;
    }
    return result.get();
  }

  static inline thread_local Watch* here_ = nullptr;
  std::function<void(std::uint64_t)> poll_;
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point due_ = Clock::now() + kPeriod;
  std::atomic<bool> stopped_ = false;
  alignas(64) std::atomic<std::uint64_t> work_ = 0;
};

}  // namespace sharp2sat
