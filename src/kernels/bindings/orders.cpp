// Bindings for the heuristics that propose and rate elimination orders.
#include "orders/orders.hpp"

#include "bindings/bindings.hpp"

namespace sharp2sat {
namespace {

struct Graphs {
  explicit Graphs(const Cnf& cnf) : graph(cnf.neighbours()), implied(cnf.implications()) {}
  Graph graph, implied;
};

// The kernel's list of variables, and the seconds of its counted work.
template <class Kernel>
nb::tuple timed_list(nb::handle poll, Kernel kernel) {
  const auto [variables, seconds] = timed(poll, kernel);
  return nb::make_tuple(view_of(variables), seconds);
}

// Binds a heuristic of the form Order(const Graph&, arguments..., Watch&).
template <class... Arguments, class Heuristic>
auto ordering(Heuristic heuristic, Graph Graphs::* graph = &Graphs::graph) {
  return [=](const Graphs& g, Arguments... arguments, nb::handle poll) {
    return timed_list(poll, [&](Watch& w) { return heuristic(g.*graph, arguments..., w); });
  };
}

}  // namespace

void bind_orders(nb::module_& module) {
  nb::class_<Graphs>(module, "Graph")
      .def(nb::init<const Cnf&>())
      .def_prop_ro(
          "has_chains",
          [](const Graphs& g) {
            for (int literal = 0; literal < g.implied.size(); literal += 2) {
              if (std::ranges::any_of(g.implied[literal], [](int next) { return next % 2 == 0; }))
                return true;
            }
            return false;
          })
      .def("degrees",
           [](const Graphs& g) {
             std::vector<int> degrees;
             for (int v = 0; v < g.graph.size(); v++) degrees.push_back(int(g.graph[v].size()));
             return view_of(degrees);
           })
      .def("rate",
           [](const Graphs& g, const Ints& order, double most, nb::handle poll) {
             const auto [r, seconds] =
                 timed(poll, [&](Watch& w) { return rate(g.graph, g.implied, order, most, w); });
             return nb::make_tuple(r.states, r.free, r.largest, r.variables, r.products,
                                   r.boundaries, view_of(r.loads), seconds);
           })
      .def("grow",
           [](const Graphs& g, std::uint64_t seed, std::uint64_t effort, int breadth, int samples,
              nb::handle poll) {
             const Growing settings{seed, effort, breadth, samples};
             return timed_list(poll,
                               [&](Watch& w) { return grow(g.graph, g.implied, settings, w); });
           })
      .def("arrange",
           [](const Graphs& g, const Ints& order, const Ints& heights, std::uint64_t seed,
              std::uint64_t effort, double warmth, nb::handle poll) {
             return timed_list(poll, [&](Watch& w) {
               return arrange(g.graph, order, heights, {seed, effort, warmth}, w);
             });
           })
      .def("linear_extension", ordering<std::uint64_t>(linear_extension, &Graphs::implied))
      .def("places_across", ordering<const Ints&>(places_across))
      .def("set_aside", ordering<int>(set_aside))
      .def("min_fill", ordering<std::uint64_t, std::uint64_t>(min_fill_order))
      .def("sweep", ordering<std::uint64_t, bool, std::int64_t>(sweep_order))
      .def("lexicographic", ordering<const Ints&>(lexicographic))
      .def("spectral", ordering<std::uint64_t, int>(spectral))
      .def("anneal", [](const Graphs& g, const Ints& order, std::uint64_t seed,
                        std::uint64_t effort, std::pair<double, double> temperatures,
                        double cost_per_vertex, bool dense, nb::handle poll) {
        const auto [first, last] = temperatures;
        const Annealing settings{seed, effort, first, last, cost_per_vertex, dense};
        return timed_list(poll, [&](Watch& w) { return anneal(g.graph, order, settings, w); });
      });
}

}  // namespace sharp2sat
