// Bindings for the passes over a circuit.
#include "bindings/answers.hpp"
#include "circuit/cases.hpp"
#include "circuit/lanes.hpp"
#include "circuit/one_size.hpp"
#include "circuit/passes.hpp"

namespace sharp2sat {
namespace {

Integers exact_totals(const Circuit& circuit, Integers weights, nb::handle poll) {
  return watched(poll,
                 [&](Watch& w) { return literal_totals(circuit, Weights(std::move(weights)), w); });
}

Integers circuit_totals_of_size(const Circuit& circuit, Integers weights, const Integer& others,
                                std::size_t digit_bits, std::size_t size, nb::handle poll) {
  return watched(poll, [&](Watch& w) {
    return totals_of_size(circuit, Weights(std::move(weights)), others, digit_bits, size, w);
  });
}

auto circuit_size_range(const Circuit& circuit, const Ints& sizes, double digit_limbs,
                        nb::handle poll) {
  const SizeRange range =
      watched(poll, [&](Watch& w) { return size_range(circuit, sizes, digit_limbs, w); });
  return std::tuple(range.least, range.most, range.limbs, range.products);
}

std::vector<Integers> circuit_in_lanes(const Circuit& circuit, LaneTuple fields, nb::handle poll) {
  const LaneInput input = lane_input(std::move(fields));
  return watched(poll, [&](Watch& w) {
    const LaneWeights weights(input, w);
    return weights.combined(totals_in_lanes(circuit, weights, w), w);
  });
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

nb::object circuit_best(const Circuit& circuit, const Integers& weights, const Integers& scores,
                        const Numbers& ranks, std::optional<std::uint64_t> seed, nb::handle poll) {
  return with_scores(weights, scores, [&](auto numbers) {
    return models_and_ties(watched(poll, [&](Watch& w) {
      return draw(circuit, Weights(std::move(numbers)), ranks.size(), BestChoice(ranks, seed), w);
    }));
  });
}

nb::object circuit_best_totals(const Circuit& circuit, const Integers& weights,
                               const Integers& scores, nb::handle poll) {
  return with_scores(weights, scores, [&](auto numbers) {
    return ties_by_literal(watched(
        poll, [&](Watch& w) { return literal_totals(circuit, Weights(std::move(numbers)), w); }));
  });
}

nb::object circuit_levels(const Circuit& circuit, const Integers& weights, const Integers& scores,
                          std::size_t levels, nb::handle poll) {
  return with_scores(weights, scores, [&](const auto& numbers) {
    return list_of_levels(
        watched(poll, [&](Watch& w) { return best_levels(circuit, numbers, levels, w); }), scores);
  });
}

nb::object cases(const Circuit& circuit, nb::bytes logarithms, int threads, std::size_t memory,
                 nb::handle poll) {
  std::vector<double> own(logarithms.size() / sizeof(double));
  std::memcpy(own.data(), logarithms.data(), own.size() * sizeof(double));
  return view_of(
      watched(poll, [&](Watch& w) { return evaluate_cases(circuit, own, threads, memory, w); }));
}

}  // namespace

void bind_circuit(nb::module_& module) {
  nb::class_<Circuit>(module, "Circuit")
      .def("exact_totals", exact_totals)
      .def("rounded_totals", circuit_rounded_totals)
      .def("totals_of_size", circuit_totals_of_size)
      .def("size_range", circuit_size_range)
      .def("in_lanes", circuit_in_lanes)
      .def("sample", circuit_sample)
      .def("sized", circuit_sized)
      .def("best", circuit_best, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg())
      .def("best_totals", circuit_best_totals)
      .def("levels", circuit_levels)
      .def("cases", cases)
      .def_prop_ro("gates", &Circuit::gates);
}

}  // namespace sharp2sat
