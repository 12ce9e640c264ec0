// Bindings for the three engines.
#include "bindings/bindings.hpp"
#include "contraction/contract.hpp"
#include "search/search.hpp"
#include "tables/naturals.hpp"
#include "tables/run.hpp"

namespace sharp2sat {
namespace {

using Integers = std::vector<Integer>;

template <class Get>
auto by_node(Get get) {
  return [get](const Layout& layout) {
    std::vector<decltype(get(layout, 0))> values;
    for (int node = 0; node < layout.tree.size(); node++) values.push_back(get(layout, node));
    return view_of(values);
  };
}

auto trace(const Schedule& schedule, Integers weights, std::size_t most, nb::handle poll) {
  constexpr const char* kRules[] = {"clauses", "isolated", "leaf", "series", "parallel"};
  std::vector<std::tuple<const char*, int, int, int, Integers>> steps;
  watched(poll, [&](Watch& w) {
    contract(schedule, Weights(std::move(weights)), w, [&](Rule rule, int v, Factor<Integer>& f) {
      if (steps.size() == most) return;
      const Integers values(f.values().begin(), f.values().end());
      steps.emplace_back(kRules[int(rule)], v, f.scope()[0], f.scope()[1], values);
    });
  });
  return steps;
}

void bind_contraction(nb::module_& module) {
  nb::class_<Schedule>(module, "Schedule")
      .def("__init__",
           [](Schedule* self, const Cnf& cnf, const Ints& kept, nb::handle poll) {
             watched(poll, [&](Watch& w) { new (self) Schedule(cnf, kept, w); });
           })
      .def("remaining", [](const Schedule& schedule) { return view_of(schedule.remaining); })
      .def("trace", trace)
      .def("count", [](const Schedule& schedule, Integers weights, nb::handle poll) {
        return watched(
            poll, [&](Watch& w) { return contract(schedule, Weights(std::move(weights)), w); });
      });
}

void bind_tables(nb::module_& module) {
  nb::class_<Layout>(module, "Layout")
      .def("__init__",
           [](Layout* self, const Cnf& cnf, const Ints& order, const Ints& heights, int reach,
              std::uint64_t effort, nb::handle poll) {
             watched(poll,
                     [&](Watch& w) { new (self) Layout(cnf, order, heights, reach, effort, w); });
           })
      .def_ro("operations", &Layout::operations)
      .def_prop_ro("diagram_nodes", [](const Layout& layout) { return layout.diagram.size(); })
      .def("firsts", by_node([](const Layout& l, int node) { return l.tree.nodes[node].first; }))
      .def("variables",
           by_node([](const Layout& l, int node) { return l.tree.nodes[node].variable; }))
      .def("states", by_node([](const Layout& l, int node) { return double(l.size(node)); }))
      .def("pairs", [](const Layout& layout) { return view_of(layout.pairs); })
      .def("visits", [](const Layout& layout) { return view_of(layout.visits); })
      .def("count", [](const Layout& layout, const Ints& tops, Integers by_literal, int threads,
                       std::size_t bytes, nb::handle poll) {
        return watched(poll, [&](Watch& w) {
          const Weights weights(std::move(by_literal));
          Pool pool(bytes);
          NaturalTables tables(weights, pool);
          return run_tables(layout, tops, tables, threads, w);
        });
      });
}

void bind_search(nb::module_& module) {
  module.def("search", [](const Cnf& cnf, const Ints& order, Integers weights, std::uint64_t nodes,
                          int threads, std::size_t bytes, nb::handle poll) {
    auto result = watched(poll, [&](Watch& w) {
      return search(cnf, Weights(std::move(weights)), {order, nodes, bytes, threads}, w);
    });
    return std::tuple(result.count, result.nodes, result.total_reach, result.records);
  });
}

}  // namespace

void bind_engines(nb::module_& module) {
  bind_contraction(module);
  bind_tables(module);
  bind_search(module);
}

}  // namespace sharp2sat
