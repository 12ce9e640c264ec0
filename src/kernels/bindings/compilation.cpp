// Bindings for writing circuits and proofs.
#include "bindings/bindings.hpp"
// It needs Python's headers first.
#include <nanobind/stl/string_view.h>

#include "compilation/compile.hpp"

namespace sharp2sat {
namespace {

std::unique_ptr<Writer> writer_for(std::string_view form, int variables, const Ints& literals,
                                   Output& out, Watch& watch) {
  if (form == "d4") return d4_writer(variables, out);
  if (form == "c2d") return c2d_writer(variables, out);
  if (form == "scpog") return proof_writer(variables, literals, out, watch);
  throw std::invalid_argument("no such format");
}

auto write_circuit(std::string_view form, int variables, const Ints& literals,
                   const std::optional<Ints>& images,
                   std::vector<std::tuple<Cnf, Ints, Ints>> pieces, std::size_t bytes,
                   nb::handle write, nb::handle poll) {
  std::vector<OrderedPiece> ordered;
  for (auto& [cnf, members, order] : pieces) {
    ordered.push_back({{std::move(cnf), std::move(members)}, std::move(order)});
  }
  return watched(poll, [&](Watch& w) {
    Output out([write](std::string_view text) {
      const WithGil gil;
      call(nb::borrow(write), nb::bytes(text.data(), text.size()));
    });
    const auto writer = writer_for(form, variables, literals, out, w);
    if (images) {
      compile(*images, ordered, *writer, bytes, w);
    } else {
      writer->no_model();
    }
    out.flush();
    return std::pair(writer->nodes, writer->edges);
  });
}

}  // namespace

void bind_compilation(nb::module_& module) {
  module.def("write_circuit", write_circuit, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(),
             nb::arg(), nb::arg(), nb::arg(), nb::arg());
}

}  // namespace sharp2sat
