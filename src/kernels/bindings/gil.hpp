// Giving up and taking the GIL, safely for daemon threads.
//
// Before 3.14, a thread that wants the GIL while Python ends is unwound by force, and a C++ frame
// on its stack then aborts the process. Here it sleeps instead, as it does in later versions.
#pragma once

#define PY_SSIZE_T_CLEAN
#include <nanobind/nanobind.h>

#include <chrono>
#include <thread>

namespace nb = nanobind;

namespace sharp2sat {

[[noreturn]] inline void sleep_until_exit() {
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

// `body` calls into Python's C interface, and throws nothing.
template <class Body>
[[gnu::noinline]] auto outlasting_exit(Body body) {
  struct Guard {
    bool returned = false;
    ~Guard() {
      if (!returned) sleep_until_exit();
    }
  } guard;
  const auto result = body();
  guard.returned = true;
  return result;
}

class WithoutGil {
 public:
  WithoutGil() = default;
  WithoutGil(const WithoutGil&) = delete;
  ~WithoutGil() {
    outlasting_exit([&] { return PyEval_RestoreThread(state_), 0; });
  }

 private:
  PyThreadState* state_ = PyEval_SaveThread();
};

class WithGil {
 public:
  WithGil() {
    if (!Py_IsInitialized() && !PyGILState_GetThisThreadState()) sleep_until_exit();
    state_ = outlasting_exit(PyGILState_Ensure);
  }
  WithGil(const WithGil&) = delete;
  ~WithGil() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_;
};

inline nb::object checked(PyObject* result) {
  if (!result) throw nb::python_error();
  return nb::steal(result);
}

// Python code gives up the GIL at times, so every call of it comes this way.
template <class... Arguments>
nb::object call(const nb::object& function, const Arguments&... arguments) {
  const nb::tuple tuple = nb::make_tuple(arguments...);
  return checked(
      outlasting_exit([&] { return PyObject_Call(function.ptr(), tuple.ptr(), nullptr); }));
}

}  // namespace sharp2sat
