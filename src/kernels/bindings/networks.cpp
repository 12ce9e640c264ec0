// Bindings for lists of edges, and for the cliques and matchings that are counted without clauses.
#include "bindings/answers.hpp"
// It must come before any other header.
#include <unordered_map>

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

// Calls take(end) for both ends of each edge, for as long as that returns true. False unless all
// edges are pairs, and all ends are taken. A `flat` list holds the ends themselves.
template <class Take>
bool for_each_end(const nb::list& edges, bool flat, Take take) {
  // A label's hash may run any code, so the list is asked for its size each time.
  for (std::size_t i = 0; i < edges.size(); i++) {
    PyObject* pair = PyList_GET_ITEM(edges.ptr(), i);
    if (flat) {
      if (!take(nb::borrow(pair))) return false;
      continue;
    }
    if (!PyTuple_CheckExact(pair) && !PyList_CheckExact(pair)) return false;
    if (PySequence_Fast_GET_SIZE(pair) != 2) return false;
    const nb::object tail = nb::borrow(PySequence_Fast_GET_ITEM(pair, 0));
    const nb::object head = nb::borrow(PySequence_Fast_GET_ITEM(pair, 1));
    if (!take(tail) || !take(head)) return false;
  }
  return true;
}

nb::object integer_ends(nb::list edges, bool flat) {
  std::vector<int> ends;
  ends.reserve(2 * edges.size());
  const bool all = for_each_end(edges, flat, [&](nb::handle end) {
    if (!PyLong_CheckExact(end.ptr())) return false;
    int overflow;
    const long long label = PyLong_AsLongLongAndOverflow(end.ptr(), &overflow);
    ends.push_back(int(label));
    return !overflow && label == ends.back();
  });
  return all ? view_of(ends) : nb::none();
}

nb::object numbered_ends(nb::list edges, bool flat, nb::dict numbers) {
  std::vector<int> ends;
  ends.reserve(2 * edges.size());
  const bool all = for_each_end(edges, flat, [&](nb::handle end) {
    if (PyObject* known = PyDict_GetItemWithError(numbers.ptr(), end.ptr())) {
      ends.push_back(int(PyLong_AsLong(known)));
      return true;
    }
    if (PyErr_Occurred()) throw nb::python_error();
    ends.push_back(int(numbers.size()) + 1);
    numbers[end] = ends.back();
    return true;
  });
  return all ? view_of(ends) : nb::none();
}

// By a table over the labels' range if that is short, and else by sorting.
nb::tuple ranked_ends(Ints ends, const Ints& further) {
  std::vector<int> labels(further);
  labels.insert(labels.end(), ends.begin(), ends.end());
  const auto [least, most] =
      labels.empty() ? std::ranges::minmax({0, 0}) : std::ranges::minmax(labels);
  const std::size_t range = std::size_t(std::int64_t(most) - least) + 1;
  if (range <= 4 * labels.size() + (1 << 16)) {
    std::vector<int> ranks(range);
    for (const int label : labels) ranks[std::int64_t(label) - least] = 1;
    labels.clear();
    for (std::size_t place = 0; place < range; place++) {
      if (!ranks[place]) continue;
      labels.push_back(int(least + std::int64_t(place)));
      ranks[place] = int(labels.size());
    }
    for (int& end : ends) end = ranks[std::int64_t(end) - least];
  } else {
    std::unordered_map<int, int> ranks;
    for (const int label : labels) ranks.try_emplace(label);
    labels.clear();
    for (const auto& entry : ranks) labels.push_back(entry.first);
    std::ranges::sort(labels);
    for (int i = 0; i < int(labels.size()); i++) ranks[labels[i]] = i + 1;
    for (int& end : ends) end = ranks[end];
  }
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
  module.def("integer_ends", integer_ends);
  module.def("numbered_ends", numbered_ends);
  module.def("ranked_ends", ranked_ends);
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
