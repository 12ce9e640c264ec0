// Bindings for the passes over a circuit.
#include "bindings/answers.hpp"
#include "circuit/passes.hpp"

namespace sharp2sat {
namespace {

Integers exact_totals(const Circuit& circuit, Integers weights, nb::handle poll) {
  return watched(poll,
                 [&](Watch& w) { return literal_totals(circuit, Weights(std::move(weights)), w); });
}

nb::object circuit_rounded_totals(const Circuit& circuit, const Integers& weights,
                                  nb::handle poll) {
  return view_of_rounded(watched(poll, [&](Watch& w) {
    return literal_totals(circuit, Weights(rounded(weights, circuit.variables)), w);
  }));
}

nb::tuple circuit_sample(const Circuit& circuit, Integers weights, std::size_t models,
                         std::uint64_t seed, nb::handle poll) {
  const auto drawn = watched(poll, [&](Watch& w) {
    return draw(circuit, Weights(std::move(weights)), models, RandomChoice(seed), w);
  });
  return nb::make_tuple(bytes_of(drawn), !drawn.total.is_zero());
}

nb::bytes circuit_sized(const Circuit& circuit, Integers weights, std::size_t limbs,
                        const Ints& sizes, const Numbers& ranks, std::uint64_t seed,
                        nb::handle poll) {
  return bytes_of(watched(poll, [&](Watch& w) {
    const SizedChoice choice(limbs, sizes, ranks, seed);
    return draw(circuit, Weights(std::move(weights)), sizes.size(), choice, w);
  }));
}

nb::tuple circuit_best(const Circuit& circuit, const Integers& weights, const Integers& scores,
                       const Numbers& ranks, nb::handle poll) {
  return best_model(weights, scores, [&](auto numbers) {
    return watched(poll, [&](Watch& w) {
      return draw(circuit, Weights(std::move(numbers)), ranks.size(), BestChoice{ranks}, w);
    });
  });
}

}  // namespace

void bind_circuit(nb::module_& module) {
  nb::class_<Circuit>(module, "Circuit")
      .def("exact_totals", exact_totals)
      .def("rounded_totals", circuit_rounded_totals)
      .def("sample", circuit_sample)
      .def("sized", circuit_sized)
      .def("best", circuit_best);
}

}  // namespace sharp2sat
