// What the binding files share: conversions of arrays and integers, and running without the GIL.
#pragma once

#include "bindings/gil.hpp"
// It must come before any other of Python's headers.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <cstring>

#include "numbers/value.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

void bind_formulas(nb::module_& module);
void bind_orders(nb::module_& module);
void bind_circuit(nb::module_& module);
void bind_compilation(nb::module_& module);
void bind_contraction(nb::module_& module);
void bind_search(nb::module_& module);
void bind_small(nb::module_& module);
void bind_tables(nb::module_& module);
void bind_dense(nb::module_& module);
void bind_strips(nb::module_& module);
void bind_networks(nb::module_& module);
void bind_approximate(nb::module_& module);
void bind_symmetry(nb::module_& module);

// A copy of a contiguous buffer of 32-bit integers.
struct Ints : std::vector<int> {};

// A read-only memoryview. NumPy takes longer to import than most counts take.
template <class T>
nb::object view_of(const std::vector<T>& items) {
  const char* code = std::is_same_v<T, double> ? "d" : std::is_signed_v<T> ? "i" : "I";
  static_assert(std::is_same_v<T, double> || sizeof(T) == 4);
  const nb::bytes bytes(items.data(), items.size() * sizeof(T));
  return nb::steal(PyMemoryView_FromObject(bytes.ptr())).attr("cast")(code);
}

// It is valid only while the bytes are.
inline nb::object writable_view(std::span<char> bytes) {
  return nb::steal(PyMemoryView_FromMemory(bytes.data(), Py_ssize_t(bytes.size()), PyBUF_WRITE));
}

// `contextvars.copy_context`, which lives as long as the process. Only CPython offers it in C.
inline nb::handle copy_context;

// While it lives, this thread runs a kernel without the GIL. Signals are handled, and `poll` is
// called with the work done, about twenty times a second; an exception from either stops the
// kernel.
class InKernel {
 public:
  [[gnu::noinline]] explicit InKernel(nb::handle poll)
      : watch([poll](std::uint64_t work) {
          const WithGil gil;
          if (PyErr_CheckSignals()) throw nb::python_error();
          call(nb::borrow(poll), work);
        }),
        caller_(call(nb::borrow(copy_context))),
        context_({.watch = &watch, .caller = caller_.ptr()}) {}
  [[gnu::noinline]] ~InKernel() = default;

  Watch watch;

 private:
  const nb::object caller_;
  const InContext context_;
  const WithoutGil released_;
};

template <class Kernel>
auto watched(nb::handle poll, Kernel kernel) {
  InKernel running(poll);
  return kernel(running.watch);
}

// The kernel's result, and the work that it has counted, in seconds.
template <class Kernel>
auto timed(nb::handle poll, Kernel kernel) {
  InKernel running(poll);
  auto result = kernel(running.watch);
  return std::pair(std::move(result), double(running.watch.work()) / 1e9);
}

}  // namespace sharp2sat

namespace nanobind::detail {

template <>
struct type_caster<sharp2sat::Ints> {
  NB_TYPE_CASTER(sharp2sat::Ints, const_name("memoryview"))

  bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
    Py_buffer buffer;
    if (PyObject_GetBuffer(source.ptr(), &buffer, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)) {
      PyErr_Clear();
      return false;
    }
    bool fits = !std::strcmp(buffer.format, "i");
    try {
      const int* first = static_cast<const int*>(buffer.buf);
      if (fits) value.assign(first, first + buffer.len / sizeof(int));
    } catch (const std::bad_alloc&) {
      fits = false;
    }
    PyBuffer_Release(&buffer);
    return fits;
  }
};

template <>
struct type_caster<sharp2sat::Integer> {
  NB_TYPE_CASTER(sharp2sat::Integer, const_name("int"))
  static_assert(std::endian::native == std::endian::little);

  bool from_python(handle source, uint32_t, cleanup_list*) noexcept {
    if (!PyLong_Check(source.ptr())) return false;
    int overflow;
    const long long word = PyLong_AsLongLongAndOverflow(source.ptr(), &overflow);
    if (!overflow && word == int(word)) return value = int(word), true;
    try {
      const object magnitude = source.attr("__abs__")();
      std::vector<sharp2sat::Limb> limbs(cast<std::size_t>(source.attr("bit_length")()) / 64 + 1);
      const auto data = borrow<bytes>(magnitude.attr("to_bytes")(8 * limbs.size(), "little"));
      std::memcpy(limbs.data(), data.data(), data.size());
      value = sharp2sat::Integer(limbs, overflow ? overflow < 0 : word < 0);
      return true;
    } catch (const std::exception&) {
      return false;
    }
  }

  static handle from_cpp(const sharp2sat::Integer& integer, rv_policy, cleanup_list*) noexcept {
    sharp2sat::Limb spare;
    const auto limbs = integer.magnitude(spare);
    const object magnitude = steal(PyObject_CallMethod(
        reinterpret_cast<PyObject*>(&PyLong_Type), "from_bytes", "y#s",
        reinterpret_cast<const char*>(limbs.data()), Py_ssize_t(limbs.size_bytes()), "little"));
    if (!magnitude.is_valid()) return {};
    return integer.negative() ? PyNumber_Negative(magnitude.ptr()) : magnitude.inc_ref();
  }
};

template <>
struct type_caster<sharp2sat::Value> {
  NB_TYPE_CASTER(sharp2sat::Value, const_name("int"))

  bool from_python(handle source, uint32_t flags, cleanup_list* cleanup) noexcept {
    type_caster<sharp2sat::Integer> integer;
    if (!integer.from_python(source, flags, cleanup)) return false;
    value = std::move(integer.value);
    return true;
  }

  static handle from_cpp(const sharp2sat::Value& value, rv_policy policy,
                         cleanup_list* cleanup) noexcept {
    if (value.is_rounded()) {
      const auto [mantissa, exponent] = value.rounded();
      return Py_BuildValue("KL", static_cast<unsigned long long>(mantissa),
                           static_cast<long long>(exponent));
    }
    return type_caster<sharp2sat::Integer>::from_cpp(value.integer(), policy, cleanup);
  }
};

}  // namespace nanobind::detail
