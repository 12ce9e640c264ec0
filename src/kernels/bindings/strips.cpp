// Bindings for the transfer operators of strips.
#include "bindings/answers.hpp"
#include "strips/iteration.hpp"
#include "tables/floats.hpp"
#include "tables/lanes.hpp"
#include "tables/plain.hpp"

namespace sharp2sat {
namespace {

// The arguments that all passes share.
struct StripPass {
  const StripLayout& strip;
  Ints tops;
  int threads;
  std::size_t bytes;
  nb::object poll;

  // Calls body(operator, pool).
  template <class Body>
  auto run(Body body) const {
    return watched(poll, [&](Watch& watch) {
      Pool pool(bytes);
      Operator transfer(strip, tops, threads, watch);
      return body(transfer, pool);
    });
  }
};

// The operator is linear, so the entries need not be in Montgomery's form.
void sweep_in_lanes(const StripPass& pass, const Ints& primes, const Integers& weights,
                    const Ints& places, nb::handle goes_on) {
  if (primes.size() % 8) throw nb::value_error("the primes must fill whole vectors");
  const LaneInput input{primes, {}, weights, places, {}, {}};
  pass.run([&](Operator& transfer, Pool& pool) {
    const LaneWeights rows(input, *InContext::current().watch);
    LaneTables tables(rows, pool);
    auto vector = std::make_unique<Table>(pool, pass.strip.states(), primes.size() * 4);
    const auto ask = [&] {
      // Python gets a copy, since a traceback may keep it for longer than the table lasts.
      const WithGil gil;
      const std::span<char> entries = vector->bytes();
      const nb::bytearray copy(entries.data(), entries.size());
      const nb::object view = checked(PyMemoryView_FromObject(copy.ptr()));
      const bool answer = nb::cast<bool>(call(nb::borrow(goes_on), view));
      std::memcpy(entries.data(), copy.data(), std::min(entries.size(), copy.size()));
      return answer;
    };
    while (ask()) vector = transfer.sweep(tables, *vector);
  });
}

// Each literal's total in one cell, between a vector on its left and the tables on its right.
template <class Numbers>
std::vector<Rounded> totals_between(Operator& transfer, Numbers& tables, const Table& left,
                                    const std::vector<Operator::Owned>& inputs) {
  std::ranges::fill(tables.totals, 0);
  transfer.sweep_back(tables, left, inputs);
  return tables.totals;
}

// The two ends of the enclosure, and then if they are wanted the totals in the endless strip.
template <class Numbers>
std::pair<std::vector<Rounded>, bool> iterated(Numbers&& tables, Operator& transfer,
                                               std::uint64_t states, Stopping stopping,
                                               bool totals) {
  Operator::Owned right, left;
  const auto forth = [&](const Table& vector) { return transfer.sweep(tables, vector); };
  const Enclosure found = iterate(tables, states, forth, stopping, right);
  std::vector<Rounded> numbers{found.low, found.high};
  if (!totals || !found.converged) return {numbers, found.converged};
  tables.unit();
  const std::vector<Operator::Owned> inputs = transfer.inputs(tables, std::move(right));
  const auto back = [&](const Table& vector) {
    return transfer.sweep_back(tables, vector, inputs);
  };
  const bool converged = iterate(tables, states, back, stopping, left).converged;
  for (const Rounded total : totals_between(transfer, tables, *left, inputs))
    numbers.push_back(total);
  return {numbers, converged};
}

nb::object iterate_strip(const StripPass& pass, const Integers& by_literal, bool wide,
                         double tolerance, std::uint64_t sweeps, bool totals) {
  const std::vector<Rounded> weights(by_literal.begin(), by_literal.end());
  const std::uint64_t states = pass.strip.states();
  const Stopping stopping{tolerance, sweeps};
  try {
    const auto [numbers, converged] = pass.run([&](Operator& transfer, Pool& pool) {
      if (!wide) return iterated(FloatTables(weights, pool), transfer, states, stopping, totals);
      return iterated(PlainTables(Operators<Rounded>(), weights, pool), transfer, states, stopping,
                      totals);
    });
    return nb::make_tuple(view_of_rounded(numbers), converged);
  } catch (const OutOfRange&) {
    return nb::none();
  }
}

nb::object strip_totals(const StripPass& pass, const Integers& by_literal, const Integers& left,
                        const Integers& right) {
  const auto wide = [](const Integers& x) { return std::vector<Rounded>(x.begin(), x.end()); };
  return view_of_rounded(pass.run([&](Operator& transfer, Pool& pool) {
    PlainTables tables(Operators<Rounded>(), wide(by_literal), pool);
    tables.unit();
    const auto inputs = transfer.inputs(tables, tables.table_of(wide(right)));
    return totals_between(transfer, tables, *tables.table_of(wide(left)), inputs);
  }));
}

template <class Get>
auto by_place(Get get) {
  return [get](const StripLayout& strip) {
    std::vector<decltype(get(strip.layout, 0))> values;
    for (int place = 0; place < strip.variables; place++)
      values.push_back(get(strip.layout, strip.node(place)));
    return view_of(values);
  };
}

}  // namespace

void bind_strips(nb::module_& module) {
  nb::class_<StripLayout>(module, "StripLayout")
      .def("__init__",
           [](StripLayout* self, const Cnf& cnf, const Ints& order, const Ints& possible, int start,
              std::uint64_t effort, nb::handle poll) {
             watched(poll, [&](Watch& w) {
               new (self) StripLayout(cnf, {order, possible, start}, effort, w);
             });
           })
      .def_prop_ro("start", [](const StripLayout& strip) { return strip.layout.start; })
      .def_prop_ro("operations", [](const StripLayout& strip) { return strip.layout.operations; })
      .def("firsts", by_place([](const Layout&, int) { return 0; }))
      .def("variables",
           by_place([](const Layout& l, int node) { return l.tree.nodes[node].variable; }))
      .def("states", by_place([](const Layout& l, int node) { return double(l.size(node)); }))
      .def("pairs", by_place([](const Layout& l, int node) { return l.pairs[node]; }))
      .def("visits", by_place([](const Layout& l, int node) { return l.visits[node]; }))
      .def("terms", [](const StripLayout& strip, int bottom, int top) {
        return Step(strip.layout, strip.node(bottom), strip.node(top)).terms.size();
      });

  nb::class_<StripPass>(module, "StripPass")
      .def(nb::init<const StripLayout&, Ints, int, std::size_t, nb::object>(),
           nb::keep_alive<1, 2>())
      .def("in_lanes", sweep_in_lanes)
      .def("iterate", iterate_strip)
      .def("totals_between", strip_totals);
}

}  // namespace sharp2sat
