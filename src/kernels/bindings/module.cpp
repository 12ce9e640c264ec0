// The extension module. Its interface is documented in sharp2sat/_kernels.pyi.
#include "bindings/bindings.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/memory.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace sharp2sat {
namespace {

// GMP multiplies by Fourier transform. It comes with gmpy2, so building needs no system library.
void add_product_by_gmp(std::span<Limb> sum, Limbs x, Limbs y) {
  const WithGil gil;
  if (PyErr_CheckSignals()) throw nb::python_error();
  const nb::object arithmetic =
      checked(outlasting_exit([] { return PyImport_ImportModule("sharp2sat._base.arithmetic"); }));
  const auto bytes = [](Limbs z) { return nb::bytes(z.data(), z.size_bytes()); };
  PyObject* context = static_cast<PyObject*>(InContext::current().caller);
  const nb::object caller = context ? nb::borrow(context) : nb::none();
  const auto data =
      nb::borrow<nb::bytes>(call(arithmetic.attr("packed_product"), bytes(x), bytes(y), caller));
  std::vector<Limb> product(x.size() + y.size());
  std::memcpy(product.data(), data.data(), data.size());
  add_to(sum, product);
}

}  // namespace
}  // namespace sharp2sat

NB_MODULE(_kernels, module) {
  using namespace sharp2sat;
  nb::set_leak_warnings(false);  // Daemon threads may hold plans when the interpreter ends.
  add_huge_product = add_product_by_gmp;
  copy_context = nb::object(nb::module_::import_("contextvars").attr("copy_context")).release();
  nb::exception<Exhausted>(module, "Exhausted");
  module.def("instructions", [] {
    constexpr const char* kNames[] = {"portable", "avx2"};
    return kNames[int(instructions())];
  });
  module.def("release_memory", [] {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
  });
  module.def("call",
             [](nb::object function, nb::object argument) { return call(function, argument); });
  bind_formulas(module);
  bind_orders(module);
  bind_circuit(module);
  bind_compilation(module);
  bind_contraction(module);
  bind_search(module);
  bind_small(module);
  bind_tables(module);
  bind_dense(module);
  bind_strips(module);
  bind_networks(module);
  bind_approximate(module);
  bind_symmetry(module);
}
