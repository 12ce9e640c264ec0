// What arithmetic needs to know of the kernel that it serves, since an operator takes no arguments
// for that. This is the kernels' only thread-local state, and every thread that they start is given
// the context of the thread that starts it.
#pragma once

#include <utility>

namespace sharp2sat {

class Watch;
class Recording;

struct Context {
  Watch* watch = nullptr;
  Recording* recording = nullptr;  // Where gates are written. One thread at a time may use it.
  void* caller = nullptr;          // The caller's `contextvars.Context`, which holds its limits.
};

// Gives this thread a context until the end of the scope. Scopes nest, because a signal handler may
// ask a question of its own.
class InContext {
 public:
  explicit InContext(const Context& context) : outer_(std::exchange(current_, context)) {}
  InContext(const InContext&) = delete;
  ~InContext() { current_ = outer_; }

  static const Context& current() { return current_; }

 private:
  static inline constinit thread_local Context current_;
  Context outer_;
};

}  // namespace sharp2sat
