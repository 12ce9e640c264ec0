// Bindings for the table engine.
#include "bindings/answers.hpp"
#include "tables/naturals.hpp"
#include "tables/passes.hpp"

namespace sharp2sat {
namespace {

// The arguments that all passes share.
struct Pass {
  const Layout& layout;
  Ints tops;
  std::pair<int, int> twins;
  int threads;
  std::size_t bytes;
  double kept_states;
  nb::object poll;

  int variables() const { return int(layout.tree.node_of.size()); }

  // Calls body(settings, pool, watch).
  template <class Body>
  auto run(Body body) const {
    return watched(poll, [&](Watch& watch) {
      Pool pool(bytes);
      return body(RunSettings{tops, threads, kept_states, {twins.first, twins.second}}, pool,
                  watch);
    });
  }
};

PlainTables<Residues> residue_tables(std::vector<Limb> weights, Limb prime, Pool& pool) {
  const Residues ring(prime);
  for (Limb& weight : weights) weight = ring.encode(weight);
  return {ring, std::move(weights), pool};
}

Integer count(const Pass& pass, Integers by_literal) {
  const Weights weights(std::move(by_literal));
  return pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    NaturalTables tables(weights, pool);
    return Run(pass.layout, settings, tables, w).total();
  });
}

Limb count_modulo(const Pass& pass, const std::vector<Limb>& weights, Limb prime) {
  return pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    auto tables = residue_tables(weights, prime, pool);
    return tables.ring.decode(Run(pass.layout, settings, tables, w).total());
  });
}

std::vector<Limb> totals_modulo(const Pass& pass, const std::vector<Limb>& weights, Limb prime) {
  return pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    auto tables = residue_tables(weights, prime, pool);
    auto totals = literal_totals(pass.layout, settings, tables, w);
    for (Limb& total : totals) total = tables.ring.decode(total);
    return totals;
  });
}

nb::object rounded_totals(const Pass& pass, const Integers& weights) {
  return view_of_rounded(pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    PlainTables tables(Operators<Rounded>(), rounded(weights, pass.variables()), pool);
    return literal_totals(pass.layout, settings, tables, w);
  }));
}

nb::tuple sample(const Pass& pass, Integers by_literal, std::size_t models, std::uint64_t seed) {
  const Weights weights(std::move(by_literal));
  const auto drawn = pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    NaturalTables tables(weights, pool);
    return draw(pass.layout, settings, tables, models, RandomChoice(seed), w);
  });
  return nb::make_tuple(bytes_of(drawn), drawn.total);
}

nb::bytes sized(const Pass& pass, Integers by_literal, std::size_t limbs, const Ints& sizes,
                const Numbers& ranks, std::uint64_t seed) {
  const Weights weights(std::move(by_literal));
  return bytes_of(pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    NaturalTables tables(weights, pool);
    const SizedChoice choice(limbs, sizes, ranks, seed);
    return draw(pass.layout, settings, tables, sizes.size(), choice, w);
  }));
}

nb::tuple best(const Pass& pass, const Integers& weights, const Integers& scores,
               const Numbers& ranks) {
  return best_model(weights, scores, [&]<class Number>(std::vector<Number> numbers) {
    return pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
      PlainTables tables(Operators<Number>(), std::move(numbers), pool);
      return draw(pass.layout, settings, tables, ranks.size(), BestChoice{ranks}, w);
    });
  });
}

template <class Get>
auto by_node(Get get) {
  return [get](const Layout& layout) {
    std::vector<decltype(get(layout, 0))> values;
    for (int node = 0; node < layout.tree.size(); node++) values.push_back(get(layout, node));
    return view_of(values);
  };
}

}  // namespace

void bind_tables(nb::module_& module) {
  nb::class_<Layout>(module, "Layout")
      .def("__init__",
           [](Layout* self, const Cnf& cnf, const Ints& order, const Ints& heights,
              std::uint64_t effort, double foreseen, nb::handle poll) {
             const auto spent = watched(poll, [&](Watch& w) -> std::optional<std::uint64_t> {
               try {
                 new (self) Layout(cnf, order, heights, effort, foreseen, w);
                 return std::nullopt;
               } catch (const Exhausted&) {
                 return w.work();
               }
             });
             if (spent) poll(*spent), throw Exhausted("the diagrams outgrew their limit");
           })
      .def_ro("operations", &Layout::operations)
      .def_prop_ro("diagram_nodes", [](const Layout& layout) { return layout.diagram.size(); })
      .def("firsts", by_node([](const Layout& l, int node) { return l.tree.nodes[node].first; }))
      .def("variables",
           by_node([](const Layout& l, int node) { return l.tree.nodes[node].variable; }))
      .def("states", by_node([](const Layout& l, int node) { return double(l.size(node)); }))
      .def("twins",
           [](const Layout& layout, const Ints& image, nb::handle poll) {
             const Twins twins =
                 watched(poll, [&](Watch& w) { return find_twins(layout, image, w); });
             return std::pair(twins.source, twins.copy);
           })
      .def("pairs", [](const Layout& layout) { return view_of(layout.pairs); })
      .def("visits", [](const Layout& layout) { return view_of(layout.visits); });

  nb::class_<Pass>(module, "TablePass")
      .def(nb::init<const Layout&, Ints, std::pair<int, int>, int, std::size_t, double,
                    nb::object>(),
           nb::keep_alive<1, 2>())
      .def("count", count)
      .def("count_modulo", count_modulo)
      .def("totals_modulo", totals_modulo)
      .def("rounded_totals", rounded_totals)
      .def("sample", sample)
      .def("sized", sized)
      .def("best", best);
}

}  // namespace sharp2sat
