// Bindings for proven bounds and for estimates.
#include "approximate/decay.hpp"
#include "approximate/samplers.hpp"
#include "bindings/bindings.hpp"
#include "runtime/random.hpp"
#include "runtime/team.hpp"

namespace sharp2sat {
namespace {

template <class Sampler>
nb::object runs(const Sampler& sampler, double effort, std::uint64_t seed, std::size_t number,
                int threads, nb::handle poll) {
  std::vector<double> logarithms(number);
  watched(poll, [&](Watch& w) {
    Team(threads, w).run(number, [&](std::size_t i) {
      logarithms[i] = sampler.run(effort, mix(seed) + i, w), w.check();
    });
  });
  return view_of(logarithms);
}

}  // namespace

void bind_approximate(nb::module_& module) {
  nb::class_<Field>(module, "Field")
      .def("__init__",
           [](Field* self, const Cnf& cnf, std::vector<double> weights, nb::handle poll) {
             if (int(weights.size()) != 2 * cnf.variables)
               throw nb::value_error("each literal needs a weight");
             watched(poll, [&](Watch& w) { new (self) Field(cnf, std::move(weights), w); });
           });
  nb::class_<Decay>(module, "Decay")
      .def(
          "__init__",
          [](Decay* self, const Field& field, const Ints& chosen, nb::handle poll) {
            watched(poll, [&](Watch& w) { new (self) Decay(field, chosen, w); });
          },
          nb::keep_alive<1, 2>())
      .def("tighten",
           [](Decay& decay, double tolerance, int threads, nb::handle poll) {
             watched(poll, [&](Watch& w) { decay.tighten(tolerance, threads, w); });
           })
      .def("factors", [](const Decay& decay) {
        std::vector<double> ends;
        for (const auto [low, high] : decay.factors) ends.insert(ends.end(), {low, high});
        return view_of(ends);
      });
  nb::class_<GuidedSampler>(module, "GuidedSampler")
      .def(nb::init<const Field&>(), nb::keep_alive<1, 2>())
      .def("runs", runs<GuidedSampler>);
  nb::class_<AnnealedSampler>(module, "AnnealedSampler")
      .def(
          "__init__",
          [](AnnealedSampler* self, const Field& field, nb::handle poll) {
            watched(poll, [&](Watch& w) { new (self) AnnealedSampler(field, w); });
          },
          nb::keep_alive<1, 2>())
      .def("disagreement",
           [](const AnnealedSampler& sampler, nb::handle poll) {
             return watched(poll, [&](Watch& w) { return sampler.disagreement(w); });
           })
      .def("runs", runs<AnnealedSampler>);
}

}  // namespace sharp2sat
