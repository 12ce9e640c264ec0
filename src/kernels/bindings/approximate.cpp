// Bindings for proven bounds and for estimates.
#include "approximate/certainty.hpp"
#include "approximate/decay.hpp"
#include "approximate/ensemble.hpp"
#include "approximate/probes.hpp"
#include "approximate/samplers.hpp"
#include "bindings/bindings.hpp"
#include "runtime/random.hpp"
#include "runtime/team.hpp"

namespace sharp2sat {
namespace {

void require_fit(const Field& field, const Model& model) {
  if (int(model.literals.size()) != field.variables())
    throw nb::value_error("the model is of another formula");
}

// Calls body(runs, random, watch) for each batch in parallel, and returns the logarithms. The
// random numbers depend on the seed and the batch alone.
template <class Body>
nb::object in_batches(std::size_t number, std::size_t batch, std::span<Model> models,
                      std::uint64_t seed, int threads, nb::handle poll, Body body) {
  std::vector<double> logarithms(number);
  watched(poll, [&](Watch& w) {
    Team(threads, w).run((number + batch - 1) / batch, [&](std::size_t i) {
      const auto own = [&](auto all) {
        const std::size_t first = std::min(i * batch, all.size());
        return all.subspan(first, std::min(batch, all.size() - first));
      };
      Random random(mix(seed) + i);
      body(Runs{own(std::span(logarithms)), own(models)}, random, w);
      w.check();
    });
  });
  return view_of(logarithms);
}

template <class Sampler>
std::pair<nb::object, std::vector<Model>> draw(const Sampler& sampler, std::size_t number,
                                               std::size_t kept, double effort, std::uint64_t seed,
                                               int threads, nb::handle poll) {
  std::vector<Model> models(std::min(kept, number));
  nb::object logarithms = in_batches(
      number, Sampler::kBatch, models, seed, threads, poll,
      [&](Runs runs, Random& random, Watch& w) { sampler.draw(runs, effort, random, w); });
  return {logarithms, std::move(models)};
}

template <class Sampler>
nb::object weigh(const Sampler& sampler, std::vector<Model> models, double effort,
                 std::uint64_t seed, int threads, nb::handle poll) {
  for (const Model& model : models) require_fit(sampler.field, model);
  return in_batches(
      models.size(), Sampler::kBatch, models, seed, threads, poll,
      [&](Runs runs, Random& random, Watch& w) { sampler.weigh(runs, effort, random, w); });
}

}  // namespace

void bind_approximate(nb::module_& module) {
  nb::class_<Model>(module, "Model");
  nb::class_<Field>(module, "Field")
      .def("__init__",
           [](Field* self, const Cnf& cnf, std::vector<double> weights, nb::handle poll) {
             if (int(weights.size()) != 2 * cnf.variables)
               throw nb::value_error("each literal needs a weight");
             watched(poll, [&](Watch& w) { new (self) Field(cnf, std::move(weights), w); });
           })
      .def("around",
           [](const Field& field, const Model& model, nb::handle poll) {
             require_fit(field, model);
             return watched(poll, [&](Watch& w) { return Field(field, model, w); });
           })
      .def("loosest_model", loosest_model)
      .def("probes", [](const Field& field, const std::vector<Model>& known, std::size_t number,
                        std::uint64_t seed, nb::handle poll) {
        for (const Model& model : known) require_fit(field, model);
        Random random(seed);
        return watched(poll, [&](Watch& w) { return probes(field, known, number, random, w); });
      });
  nb::class_<Decay>(module, "Decay")
      .def(
          "__init__",
          [](Decay* self, const Field& field, const Ints& chosen, nb::handle poll) {
            watched(poll, [&](Watch& w) { new (self) Decay(field, chosen, w); });
          },
          nb::keep_alive<1, 2>())
      .def("tighten",
           [](Decay& decay, double tolerance, std::size_t first, std::size_t stride, int threads,
              nb::handle poll) {
             watched(poll, [&](Watch& w) { decay.tighten(tolerance, first, stride, threads, w); });
           })
      .def("factors", [](const Decay& decay) {
        std::vector<double> ends;
        for (const auto [low, high] : decay.factors) ends.insert(ends.end(), {low, high});
        return view_of(ends);
      });
  nb::class_<Certainty>(module, "Certainty")
      .def(nb::init<const Field&>(), nb::keep_alive<1, 2>())
      .def("has_candidates", &Certainty::has_candidates)
      .def("fix", [](Certainty& certainty, double most,
                     nb::handle poll) { watched(poll, [&](Watch& w) { certainty.fix(most, w); }); })
      .def("literals", [](const Certainty& certainty) { return view_of(certainty.literals); })
      .def("losses", [](const Certainty& certainty) { return view_of(certainty.losses); });
  nb::class_<Ensemble>(module, "Ensemble")
      .def(
          "__init__",
          [](Ensemble* self, const Field& field, int words, std::uint64_t seed, nb::handle poll) {
            watched(poll, [&](Watch& w) { new (self) Ensemble(field, words, seed, w); });
          },
          nb::keep_alive<1, 2>())
      .def("sweep",
           [](Ensemble& ensemble, int sweeps, int threads, nb::handle poll) {
             watched(poll, [&](Watch& w) { ensemble.sweep(sweeps, threads, w); });
           })
      .def("forget", &Ensemble::forget)
      .def("moments", [](Ensemble& ensemble) { return view_of(ensemble.moments()); })
      .def("models", [](const Ensemble& ensemble) {
        const std::vector<char> values = ensemble.models();
        return nb::bytes(values.data(), values.size());
      });
  nb::class_<GuidedSampler>(module, "GuidedSampler")
      .def(nb::init<const Field&>(), nb::keep_alive<1, 2>())
      .def_ro_static("batch", &GuidedSampler::kBatch)
      .def("draw", draw<GuidedSampler>)
      .def("weigh", weigh<GuidedSampler>);
  nb::class_<AnnealedSampler>(module, "AnnealedSampler")
      .def(
          "__init__",
          [](AnnealedSampler* self, const Field& field, const Model& home, nb::handle poll) {
            require_fit(field, home);
            watched(poll, [&](Watch& w) { new (self) AnnealedSampler(field, home, w); });
          },
          nb::keep_alive<1, 2>())
      .def_ro_static("batch", &AnnealedSampler::kBatch)
      .def("draw", draw<AnnealedSampler>)
      .def("weigh", weigh<AnnealedSampler>);
}

}  // namespace sharp2sat
