// Bindings for the table engine.
#include "bindings/answers.hpp"
#include "numbers/capped.hpp"
#include "tables/ceilings.hpp"
#include "tables/floats.hpp"
#include "tables/lanes.hpp"
#include "tables/leading.hpp"
#include "tables/levels.hpp"
#include "tables/naturals.hpp"
#include "tables/passes.hpp"

namespace sharp2sat {
namespace {

// The arguments that all passes share.
struct Pass {
  const Layout& layout;
  Ints tops;
  std::pair<int, int> mirrored;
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
      return body(RunSettings{tops, threads, kept_states, {mirrored.first, mirrored.second}}, pool,
                  watch);
    });
  }
};

// Calls body(tables) with the shortest words that hold the prime.
template <class Body>
auto with_residues(const std::vector<Limb>& weights, Limb prime, Pool& pool, Body body) {
  const auto run = [&]<class Word>(Word modulus) {
    const Residues ring(modulus);
    std::vector<Word> words;
    for (const Limb weight : weights) words.push_back(ring.encode(weight));
    PlainTables tables(ring, std::move(words), pool);
    return body(tables);
  };
  return prime >> 31   ? run(prime)
         : prime >> 15 ? run(std::uint32_t(prime))
                       : run(std::uint16_t(prime));
}

// It is used without the GIL, and the object must outlive it.
Snapshots snapshots_of(nb::handle object) {
  if (object.is_none()) return {};
  return {nb::cast<std::size_t>(object.attr("first")),
          nb::cast<std::vector<std::size_t>>(object.attr("entry_bytes")),
          [=](std::span<char> bytes) {
            const WithGil gil;
            call(object.attr("read"), writable_view(bytes));
          },
          [=] {
            const WithGil gil;
            return nb::cast<bool>(call(object.attr("due")));
          },
          [=](int top, const std::map<int, std::span<char>>& tables) {
            const WithGil gil;
            nb::dict views;
            for (const auto& [node, bytes] : tables) views[nb::int_(node)] = writable_view(bytes);
            call(object.attr("write"), top, views);
          }};
}

Integer count(const Pass& pass, Integers by_literal, nb::handle keeper) {
  const Weights weights(std::move(by_literal));
  const Snapshots snapshots = snapshots_of(keeper);
  return pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    NaturalTables tables(weights, pool);
    const auto root = Run(pass.layout, settings, tables, w).root(snapshots);
    return root ? tables.value(*root, 0) : 1;
  });
}

Limb count_modulo(const Pass& pass, const std::vector<Limb>& weights, Limb prime,
                  nb::handle keeper) {
  const Snapshots snapshots = snapshots_of(keeper);
  return pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    return with_residues(weights, prime, pool, [&](auto& tables) {
      const auto root = Run(pass.layout, settings, tables, w).root(snapshots);
      return root ? tables.ring.decode(tables.value(*root, 0)) : 1;
    });
  });
}

std::vector<Limb> totals_modulo(const Pass& pass, const std::vector<Limb>& weights, Limb prime) {
  return pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    return with_residues(weights, prime, pool, [&](auto& tables) {
      literal_totals(pass.layout, settings, tables, w);
      std::vector<Limb> totals;
      for (const auto total : tables.totals) totals.push_back(tables.ring.decode(total));
      return totals;
    });
  });
}

// For each basis: the count, or each literal's total.
std::vector<Integers> in_lanes(const Pass& pass, LaneTuple fields, bool totals) {
  const LaneInput input = lane_input(std::move(fields));
  return pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    const LaneWeights weights(input, w);
    LaneTables tables(weights, pool);
    if (totals) {
      literal_totals(pass.layout, settings, tables, w);
      return weights.combined(tables.totals, w);
    }
    LaneWeights::Row count = weights.one;
    if (const auto root = Run(pass.layout, settings, tables, w).root())
      std::copy_n(root->entries<std::uint32_t>(), count.size(), count.begin());
    return weights.combined({&count, 1}, w);
  });
}

// The count, or each literal's total.
template <class Numbers>
std::vector<Rounded> rounded_in(Numbers&& tables, const Layout& layout, RunSettings settings,
                                bool totals, Watch& watch) {
  if (totals) {
    literal_totals(layout, settings, tables, watch);
    return std::move(tables.totals);
  }
  const auto root = Run(layout, settings, tables, watch).root();
  return {root ? tables.value(*root, 0) : 1};
}

nb::object in_doubles(const Pass& pass, const Integers& weights, std::uint64_t roundings,
                      bool totals) {
  const auto found = pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    try {
      if (const auto needed = FloatTables::roundings(pass.layout, settings); needed <= roundings) {
        return rounded_in(FloatTables(rounded(weights, pass.variables()), pool, roundings - needed),
                          pass.layout, settings, totals, w);
      }
    } catch (const OutOfRange&) {
    }
    return std::vector<Rounded>();
  });
  return found.empty() ? nb::none() : view_of_rounded(found);
}

nb::object in_wide_numbers(const Pass& pass, const Integers& weights, bool totals) {
  return view_of_rounded(pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    return rounded_in(PlainTables(Operators<Rounded>(), rounded(weights, pass.variables()), pool),
                      pass.layout, settings, totals, w);
  }));
}

nb::tuple sample(const Pass& pass, Integers by_literal, std::size_t models, std::uint64_t seed,
                 int precision) {
  const Weights weights(std::move(by_literal));
  const auto accepted = pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    CeilingTables tables(weights, pass.variables(), precision, pool);
    const std::size_t n = pass.variables();
    Drawn<Integer> kept{{}, 1};
    for (Random seeds(seed); models && !kept.total.is_zero();) {
      std::vector<bool> rejected(models);
      const RejectingChoice choice(seeds.word(), rejected);
      const auto drawn = draw(pass.layout, settings, tables, models, choice, w);
      kept.total = drawn.total;
      for (std::size_t m = 0; m < rejected.size(); m++) {
        if (rejected[m]) continue;
        kept.values.insert(kept.values.end(), drawn.values.begin() + m * n,
                           drawn.values.begin() + (m + 1) * n);
        models--;
      }
    }
    return kept;
  });
  return nb::make_tuple(bytes_of(accepted), !accepted.total.is_zero());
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

nb::object best(const Pass& pass, const Integers& weights, const Integers& scores,
                const Numbers& ranks, std::optional<std::uint64_t> seed) {
  return with_scores(weights, scores, [&]<class Number>(std::vector<Number> numbers) {
    return models_and_ties(pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
      PlainTables tables(Operators<Number>(), std::move(numbers), pool);
      return draw(pass.layout, settings, tables, ranks.size(), BestChoice(ranks, seed), w);
    }));
  });
}

nb::object best_totals(const Pass& pass, const Integers& weights, const Integers& scores) {
  return with_scores(weights, scores, [&]<class Number>(std::vector<Number> numbers) {
    return ties_by_literal(pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
      PlainTables tables(Operators<Number>(), std::move(numbers), pool);
      literal_totals(pass.layout, settings, tables, w);
      return std::move(tables.totals);
    }));
  });
}

template <class Level, class Numbers = LevelTables<Level>>
std::vector<Level> root_levels(const Pass& pass, std::vector<Level> weights, std::size_t most) {
  return pass.run([&](RunSettings settings, Pool& pool, Watch& w) {
    Numbers tables(std::move(weights), most, pool);
    const auto root = Run(pass.layout, settings, tables, w).root();
    const auto row = tables.row(root.get(), 0);
    return std::vector<Level>(row.begin(), row.end());
  });
}

using CappedLevel = LeadingTables::Level;

// Whether most of the variables that change a model's score change it by 1.
bool are_like_sizes(const std::vector<CappedLevel>& weights) {
  std::size_t by_one = 0, by_more = 0;
  for (std::size_t literal = 0; literal < weights.size(); literal += 2) {
    const auto change = std::abs(weights[literal].score.value - weights[literal + 1].score.value);
    if (change == 1) by_one++;
    if (change > 1) by_more++;
  }
  return by_one >= by_more;
}

// The leading coefficients are the best levels, unless some score between them has no models.
std::vector<CappedLevel> capped_levels(const Pass& pass, std::vector<CappedLevel> weights,
                                       std::size_t most) {
  if (most == 1 || are_like_sizes(weights)) {
    const auto leading = root_levels<CappedLevel, LeadingTables>(pass, weights, most);
    const bool reaches_zero = leading.back().score.value <= 0;
    if (reaches_zero || std::ranges::none_of(leading, &CappedLevel::is_zero)) return leading;
  }
  return root_levels(pass, std::move(weights), most);
}

// Ties that need no memory of their own are several times quicker, and most fit.
std::vector<Best<AddedScore>> root_levels(const Pass& pass, std::vector<Best<AddedScore>> weights,
                                          std::size_t most) {
  std::vector<CappedLevel> capped;
  for (const auto& [score, ties] : weights) capped.emplace_back(score, Capped::of(ties));
  std::vector<Best<AddedScore>> levels;
  for (const auto& [score, ties] : capped_levels(pass, std::move(capped), most)) {
    if (!ties.is_exact()) return root_levels<Best<AddedScore>>(pass, std::move(weights), most);
    levels.emplace_back(score, ties.integer());
  }
  return levels;
}

nb::object levels(const Pass& pass, const Integers& weights, const Integers& scores,
                  std::size_t most) {
  return with_scores(weights, scores, [&](auto numbers) {
    return list_of_levels(root_levels(pass, std::move(numbers), most), scores);
  });
}

// The bytes of each term's route, and of the memo that builds them, by building one at a time.
auto measure_routes(const Layout& layout, int bottom, int top, std::size_t cost, nb::handle poll) {
  return watched(poll, [&](Watch& w) {
    const Step step(layout, bottom, top);
    std::vector<std::size_t> bytes;
    Route route;
    Route::Memo memo;
    for (const Term& term : step.terms) {
      route.compile(layout, step, term, Stepper::block_size(layout, step, cost), memo, w);
      bytes.push_back(route.bytes());
    }
    return std::pair(bytes, memo.known.size() * sizeof(Route::Known));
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
             if (spent)
               call(nb::borrow(poll), *spent), throw Exhausted("the diagrams outgrew their limit");
           })
      .def_ro("operations", &Layout::operations)
      .def_prop_ro("diagram_nodes", [](const Layout& layout) { return layout.diagram.size(); })
      .def("firsts", by_node([](const Layout& l, int node) { return l.tree.nodes[node].first; }))
      .def("variables",
           by_node([](const Layout& l, int node) { return l.tree.nodes[node].variable; }))
      .def("states", by_node([](const Layout& l, int node) { return double(l.size(node)); }))
      .def("mirrored",
           [](const Layout& layout, const Ints& image, nb::handle poll) {
             const Mirrored mirrored =
                 watched(poll, [&](Watch& w) { return find_mirrored(layout, image, w); });
             return std::pair(mirrored.source, mirrored.copy);
           })
      .def("measure_routes", measure_routes)
      .def("terms",
           [](const Layout& l, int bottom, int top) { return Step(l, bottom, top).terms.size(); })
      .def("levels", [](const Layout& layout) { return view_of(layout.level_of); })
      .def("pairs", [](const Layout& layout) { return view_of(layout.pairs); })
      .def("visits", [](const Layout& layout) { return view_of(layout.visits); });

  nb::class_<Pass>(module, "TablePass")
      .def(nb::init<const Layout&, Ints, std::pair<int, int>, int, std::size_t, double,
                    nb::object>(),
           nb::keep_alive<1, 2>())
      .def("count", count, nb::arg(), nb::arg().none())
      .def("count_modulo", count_modulo, nb::arg(), nb::arg(), nb::arg().none())
      .def("totals_modulo", totals_modulo)
      .def("in_lanes", in_lanes)
      .def("in_doubles", in_doubles)
      .def("in_wide_numbers", in_wide_numbers)
      .def("sample", sample)
      .def("sized", sized)
      .def("best", best, nb::arg(), nb::arg(), nb::arg(), nb::arg().none())
      .def("best_totals", best_totals)
      .def("levels", levels);
}

}  // namespace sharp2sat
