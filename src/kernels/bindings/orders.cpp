// Bindings for the heuristics that propose elimination orders.
#include "orders/orders.hpp"

#include "bindings/bindings.hpp"

namespace sharp2sat {

void bind_orders(nb::module_& module) {
  nb::class_<Graph>(module, "Graph")
      .def("__init__", [](Graph* self, const Cnf& cnf) { new (self) Graph(cnf.neighbours()); })
      .def("degrees",
           [](const Graph& graph) {
             std::vector<int> degrees;
             for (int v = 0; v < graph.size(); v++) degrees.push_back(int(graph[v].size()));
             return view_of(degrees);
           })
      .def("rough_states",
           [](const Graph& graph, const Ints& order, nb::handle poll) {
             return watched(poll, [&](Watch& w) { return rough_states(graph, order, w); });
           })
      .def(
          "places_across",
          [](const Graph& graph, const Ints& order, nb::handle poll) {
            return view_of(watched(poll, [&](Watch& w) { return places_across(graph, order, w); }));
          })
      .def("set_aside",
           [](const Graph& graph, int width, nb::handle poll) {
             return view_of(watched(poll, [&](Watch& w) { return set_aside(graph, width, w); }));
           })
      .def("min_degree",
           [](const Graph& graph, std::int64_t effort, nb::handle poll) {
             return view_of(
                 watched(poll, [&](Watch& w) { return min_degree_order(graph, effort, w); }));
           })
      .def("sweep",
           [](const Graph& graph, std::uint64_t seed, bool layered, std::int64_t effort,
              nb::handle poll) {
             return view_of(watched(
                 poll, [&](Watch& w) { return sweep_order(graph, seed, layered, effort, w); }));
           })
      .def("anneal", [](const Graph& graph, const Ints& order, std::uint64_t seed,
                        std::uint64_t moves, std::pair<double, double> temperatures,
                        double cost_per_vertex, int core, nb::handle poll) {
        const Annealing settings{
            seed, moves, temperatures.first, temperatures.second, cost_per_vertex, core};
        return view_of(watched(poll, [&](Watch& w) { return anneal(graph, order, settings, w); }));
      });
}

}  // namespace sharp2sat
