// Bindings for lists of edges, and for the cliques and matchings that are counted without clauses.
#include "bindings/answers.hpp"
#include "circuit/circuit.hpp"
#include "networks/cliques.hpp"
#include "networks/matchings.hpp"

namespace sharp2sat {
namespace {

struct Network {
  Graph later;
};

void check_ends(int vertices, const Ints& ends) {
  const auto stray = [&](int v) { return v < 1 || v > vertices; };
  if (ends.size() % 2 || std::ranges::any_of(ends, stray)) throw nb::value_error("no such vertex");
}

nb::object integer_edges(nb::list edges) {
  std::vector<int> ends;
  ends.reserve(2 * edges.size());
  const long most = long(std::min<std::size_t>(16 * edges.size() + (1 << 20), INT32_MAX - 1));
  long largest = 0;
  for (const nb::handle edge : edges) {
    PyObject* pair = edge.ptr();
    if (!PyTuple_CheckExact(pair) && !PyList_CheckExact(pair)) return nb::none();
    if (PySequence_Fast_GET_SIZE(pair) != 2) return nb::none();
    for (const int side : {0, 1}) {
      PyObject* end = PySequence_Fast_GET_ITEM(pair, side);
      int overflow;
      const long label = PyLong_CheckExact(end) ? PyLong_AsLongAndOverflow(end, &overflow) : -1;
      if (label < 0 || label > most) return nb::none();
      ends.push_back(int(label)), largest = std::max(largest, label);
    }
  }
  std::vector<int> number(largest + 1), labels;
  for (const int label : ends) number[label] = 1;
  for (int label = 0; label <= largest; label++) {
    if (number[label]) labels.push_back(label), number[label] = int(labels.size());
  }
  for (int& end : ends) end = number[end];
  return nb::make_tuple(view_of(labels), view_of(ends));
}

nb::tuple simple_edges(int vertices, const Ints& ends, bool directed) {
  check_ends(vertices, ends);
  std::vector<int> simple;
  for (const int e : first_edges(vertices, ends, directed)) {
    simple.push_back(ends[2 * e]), simple.push_back(ends[2 * e + 1]);
  }
  std::size_t loops = 0;
  for (std::size_t i = 0; i < ends.size(); i += 2) loops += ends[i] == ends[i + 1];
  return nb::make_tuple(view_of(simple), loops);
}

}  // namespace

void bind_networks(nb::module_& module) {
  module.def("integer_edges", integer_edges);
  module.def("simple_edges", simple_edges);

  nb::class_<Network>(module, "Network")
      .def("__init__",
           [](Network* self, int vertices, const Ints& ends, nb::handle poll) {
             check_ends(vertices, ends);
             watched(poll,
                     [&](Watch& w) { new (self) Network{later_neighbours(vertices, ends, w)}; });
           })
      .def_prop_ro("bound", [](const Network& network) { return clique_bound(network.later); })
      .def("common_neighbours",
           [](const Network& network, const Ints& chosen) {
             std::vector<int> inside(network.later.size()), met(inside.size());
             for (const int v : chosen) inside.at(v) = 1;
             for (int v = 0; v < network.later.size(); v++) {
               for (const int u : network.later[v]) met[v] += inside[u], met[u] += inside[v];
             }
             for (std::size_t v = 0; v < met.size(); v++)
               met[v] = met[v] + inside[v] == int(chosen.size());
             return view_of(met);
           })
      .def("by_size",
           [](const Network& network, const Ints& allowed, int threads, nb::handle poll) {
             return watched(poll, [&](Watch& w) {
               return cliques_by_size(network.later, allowed, threads, w);
             });
           })
      .def("count",
           [](const Network& network, Values weights, nb::handle poll) {
             return watched(poll, [&](Watch& w) {
               return count_cliques(network.later, Weights(std::move(weights)), w);
             });
           })
      .def("record", [](const Network& network, std::size_t bytes, nb::handle poll) {
        return watched(poll, [&](Watch& w) {
          const auto count = [&](const Weights<Value>& own) {
            return count_cliques(network.later, own, w);
          };
          return Recording::of(network.later.size() + 1, bytes, count);
        });
      });

  module.def("forest", [](int vertices, const Ints& ends) {
    check_ends(vertices, ends);
    return forest_of(vertices, ends);
  });
  nb::class_<Forest>(module, "Forest")
      .def("count",
           [](const Forest& forest, Values weights, nb::handle poll) {
             return watched(poll, [&](Watch& w) {
               return count_matchings(forest, Weights(std::move(weights)), w);
             });
           })
      .def("record", [](const Forest& forest, std::size_t bytes, nb::handle poll) {
        return watched(poll, [&](Watch& w) {
          const auto count = [&](const Weights<Value>& own) {
            return count_matchings(forest, own, w);
          };
          return Recording::of(forest.edges, bytes, count);
        });
      });
}

}  // namespace sharp2sat
