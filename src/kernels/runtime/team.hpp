// Threads for parallel loops that may last only microseconds.
#pragma once

#include <condition_variable>
#include <mutex>
#include <system_error>
#include <vector>

#include "runtime/watch.hpp"

namespace sharp2sat {

class Team {
 public:
  Team(int size, Watch& watch) : size_(size), watch_(watch) {}

  ~Team() {
    closing_ = true;
    announce();
    for (auto& helper : helpers_) helper.join();
  }

  int size() const { return size_; }

  // Calls body(task) for every task, and rethrows the first failure. The caller takes part.
  void run(std::size_t tasks, const std::function<void(std::size_t)>& body) {
    if (tasks < 2 || size_ < 2) {
      for (std::size_t task = 0; task < tasks; task++) body(task);
      return;
    }
    hire(tasks);
    body_ = &body, tasks_ = tasks, next_ = 0, open_ = true;
    announce();
    work();
    // A helper that has not yet woken need not be waited for: it finds the loop closed.
    open_ = false;
    for (int spins = 0; inside_; spins++) {
      guarded([&] { watch_.check(); });
      if (spins < kSpins) {
        std::this_thread::yield();
      } else {
        std::this_thread::sleep_for(std::chrono::microseconds(100));
      }
    }
    watch_.rethrow_if_stopped();
  }

 private:
  static constexpr int kSpins = 2000;

  void hire(std::size_t tasks) {
    Context context = InContext::current();
    context.recording = nullptr;  // Helpers run side by side.
    try {
      while (helpers_.size() + 1 < std::min<std::size_t>(size_, tasks)) {
        helpers_.emplace_back([this, context] { serve(context); });
      }
    } catch (const std::system_error&) {
      size_ = int(helpers_.size()) + 1;  // The system grants no more threads; these will do.
    }
  }

  void announce() {
    {
      std::lock_guard lock(mutex_);
      round_++;
    }
    wake_.notify_all();
  }

  void serve(const Context& context) {
    const InContext inherited(context);
    for (std::uint64_t seen = 0; !closing_;) {
      for (int spins = 0; spins < kSpins && round_ == seen; spins++) std::this_thread::yield();
      if (round_ == seen) {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, [&] { return round_ != seen; });
      }
      seen = round_;
      inside_++;
      if (open_) work();
      inside_--;
    }
  }

  void work() {
    guarded([&] {
      for (std::size_t task; (task = next_++) < tasks_;) (*body_)(task);
    });
  }

  template <class Body>
  void guarded(Body body) {
    try {
      body();
    } catch (...) {
      watch_.stop(std::current_exception());
    }
  }

  int size_;
  Watch& watch_;
  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable wake_;
  const std::function<void(std::size_t)>* body_ = nullptr;
  std::size_t tasks_ = 0;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::uint64_t> round_ = 0;
  std::atomic<int> inside_ = 0;
  std::atomic<bool> open_ = false, closing_ = false;
};

}  // namespace sharp2sat
