// The binding that records a search as a circuit.
#include "bindings/search.hpp"
#include "circuit/circuit.hpp"

namespace sharp2sat {

void bind_recording(nb::module_& module) {
  module.def("record_search", [](const Cnf& cnf, const SettingsTuple& settings, std::uint64_t until,
                                 std::size_t bytes, nb::handle poll) {
    return watched(poll, [&](Watch& w) {
      std::optional<Gate> output;
      Circuit circuit = Gate::record(cnf.variables, bytes, [&](const Weights<Gate>& weights) {
        const auto search = make_search(cnf, weights, settings_of(settings), w);
        search->advance(until, 1, w);
        return (output = search->count).value_or(0);
      });
      return output ? std::optional(std::move(circuit)) : std::nullopt;
    });
  });
}

}  // namespace sharp2sat
