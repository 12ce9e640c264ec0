// Bindings for the search engine.
#include "search/search.hpp"

#include "bindings/answers.hpp"
#include "circuit/circuit.hpp"

namespace sharp2sat {

void bind_search(nb::module_& module) {
  module.def("searches_bitsets", searches_bitsets);

  module.def("search", [](const Cnf& cnf, const Ints& order, Integers weights, std::uint64_t nodes,
                          int threads, std::size_t bytes, nb::handle poll) {
    auto result = watched(poll, [&](Watch& w) {
      return search(cnf, Weights(std::move(weights)), {order, nodes, bytes, threads}, w);
    });
    return std::tuple(result.count, result.nodes, result.total_reach, result.records);
  });

  module.def("record_search", [](const Cnf& cnf, const Ints& order, std::uint64_t nodes,
                                 std::size_t bytes, nb::handle poll) {
    return watched(poll, [&](Watch& w) {
      std::optional<Gate> output;
      Circuit circuit = Gate::record(cnf.variables, bytes, [&](const Weights<Gate>& weights) {
        output = search(cnf, weights, {order, nodes, bytes / 4, 1}, w).count;
        return output.value_or(0);
      });
      return output ? std::optional(std::move(circuit)) : std::nullopt;
    });
  });
}

}  // namespace sharp2sat
