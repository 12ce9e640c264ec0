// The extension module. Its interface is documented in sharp2sat/_kernels.pyi.
#include "bindings/bindings.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/memory.hpp"

NB_MODULE(_kernels, module) {
  using namespace sharp2sat;
  nb::set_leak_warnings(false);  // Daemon threads may hold plans when the interpreter ends.
  nb::exception<Exhausted>(module, "Exhausted");
  module.def("instructions", [] {
    constexpr const char* kNames[] = {"portable", "avx2", "avx512"};
    return kNames[int(instructions())];
  });
  bind_formulas(module);
  bind_orders(module);
  bind_engines(module);
}
