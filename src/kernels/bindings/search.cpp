// Bindings for the search engine.
#include "bindings/search.hpp"

namespace sharp2sat {

void bind_search(nb::module_& module) {
  struct Running {
    std::unique_ptr<Search<Integer>> search;
  };
  nb::class_<Running>(module, "Search")
      .def("__init__",
           [](Running* self, const Cnf& cnf, Integers weights, const SettingsTuple& settings,
              nb::handle poll) {
             new (self) Running{watched(poll, [&](Watch& w) {
               return make_search(cnf, Weights(std::move(weights)), settings_of(settings), w);
             })};
           })
      .def("advance",
           [](Running& self, std::uint64_t until, int threads, nb::handle poll) {
             watched(poll, [&](Watch& w) { self.search->advance(until, threads, w); });
             return self.search->count;
           })
      .def("estimate",
           [](Running& self, int samples, nb::handle poll) {
             return watched(poll, [&](Watch& w) { return self.search->estimate(samples, w); });
           })
      .def_prop_ro("work", [](const Running& self) { return self.search->work.load(); });
}

}  // namespace sharp2sat
