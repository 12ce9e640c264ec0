// Bindings for the search engine.
#include "search/search.hpp"

#include "bindings/answers.hpp"
#include "circuit/circuit.hpp"

namespace sharp2sat {
namespace {

using SettingsTuple =
    std::tuple<Ints, int, std::size_t, std::uint64_t, std::uint64_t, std::uint64_t, bool>;

SearchSettings settings_of(const SettingsTuple& fields) {
  return std::apply([](const auto&... field) { return SearchSettings{field...}; }, fields);
}

std::optional<Circuit> record_search(const Cnf& cnf, const SettingsTuple& settings,
                                     std::uint64_t until, std::size_t bytes, nb::handle poll) {
  return watched(poll, [&](Watch& w) {
    std::optional<Value> output;
    Circuit circuit = Recording::of(cnf.variables, bytes, [&](const Weights<Value>& weights) {
      const auto search = make_search(cnf, weights, settings_of(settings), w);
      search->advance(until, 1, w);
      output = search->count;
      return output.value_or(0);
    });
    return output ? std::optional(std::move(circuit)) : std::nullopt;
  });
}

}  // namespace

void bind_search(nb::module_& module) {
  struct Running {
    std::unique_ptr<Search> search;
  };
  nb::class_<Running>(module, "Search")
      .def(
          "__init__",
          [](Running* self, const Cnf& cnf, Values weights, const SettingsTuple& settings,
             nb::handle poll, bool rounded) {
            new (self) Running{watched(poll, [&](Watch& w) {
              return make_search(cnf, weights_of(std::move(weights), rounded),
                                 settings_of(settings), w);
            })};
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg("rounded") = false)
      .def("advance",
           [](Running& self, std::uint64_t until, int threads, nb::handle poll) {
             watched(poll, [&](Watch& w) { self.search->advance(until, threads, w); });
             return self.search->count;
           })
      .def("estimate",
           [](Running& self, int samples, nb::handle poll) {
             return timed(poll, [&](Watch& w) { return self.search->estimate(samples, w); });
           })
      .def("subproblems", [](const Running& self) { return view_of(self.search->subproblems()); })
      .def_prop_ro("nodes", [](const Running& self) { return self.search->nodes.load(); })
      .def_prop_ro("work", [](const Running& self) { return self.search->work.load(); });
  module.def("record_search", record_search);
}

}  // namespace sharp2sat
