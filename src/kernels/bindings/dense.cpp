// Bindings for the dense tables.
#include "bindings/answers.hpp"
#include "dense/run.hpp"
#include "numbers/levels.hpp"
#include "numbers/polynomial.hpp"

namespace sharp2sat {
namespace {

// The arguments that all passes share.
struct DensePass {
  const DenseLayout& layout;
  const Cnf& cnf;
  Ints ends;
  int threads;
  std::size_t bytes;
  double kept_states;
  nb::object poll;

  // Calls body(run). `weights` has the literals', and then the cells'.
  template <class Number, class Weight, class Body>
  auto run(const std::vector<Weight>& weights, Body body) const {
    return watched(poll, [&](Watch& watch) {
      const std::span<const Weight> all(weights);
      const std::size_t literals = 2 * layout.tree.node_of.size();
      const auto factors =
          factors_of(layout, cnf, ends, all.first(literals), all.subspan(literals));
      DenseRun<Number> run(factors, {threads, bytes, kept_states}, watch);
      return body(run);
    });
  }
};

// Cells as doubles, or where those are too coarse as mantissas with binary exponents.
struct RoundedCells {
  explicit RoundedCells(const std::vector<double>& doubles) {
    for (const double x : doubles) cells.push_back(Rounded::of(x, 0));
  }
  RoundedCells(const Integers& mantissas, const std::vector<std::int64_t>& exponents)
      : cells(mantissas.begin(), mantissas.end()) {
    for (std::size_t i = 0; i < cells.size(); i++) cells[i].exponent += exponents[i];
  }

  std::vector<Rounded> cells;
};

// Calls body(run) in doubles, or in `wide` numbers. Nothing if doubles lack the range.
template <class Body>
auto with_rounded(const DensePass& pass, const Integers& by_literal, const RoundedCells& cells,
                  bool wide, Body body) {
  std::vector<Rounded> weights = rounded(by_literal, int(pass.layout.tree.node_of.size()));
  weights.insert(weights.end(), cells.cells.begin(), cells.cells.end());
  std::optional<decltype(pass.run<Rounded>(weights, body))> result;
  try {
    result = wide ? pass.run<Rounded>(weights, body) : pass.run<double>(weights, body);
  } catch (const OutOfRange&) {
  }
  return result;
}

template <class Sum>
auto rounded_sums(Sum sum) {
  return [sum](const DensePass& pass, const Integers& weights, const RoundedCells& cells,
               bool wide) -> nb::object {
    const auto found =
        with_rounded(pass, weights, cells, wide,
                     [&](auto& run) -> std::vector<Rounded> { return sum(pass, run); });
    return found ? view_of_rounded(*found) : nb::none();
  };
}

std::vector<Rounded> cell_totals(Factors<Rounded> totals, std::span<const int> ends) {
  std::vector<Rounded> cells(2 * ends.size());
  for (std::size_t cell = 0; cell < cells.size(); cell++) {
    const auto [a, b] = cell_literals(ends, cell);
    totals.each_holding(a, b, [&](Rounded total) { cells[cell] = cells[cell] + total; });
  }
  return cells;
}

nb::object dense_by_size(const DensePass& pass, const Integers& by_literal, const Ints& sizes,
                         const RoundedCells& cells) {
  std::vector<Polynomial> weights;
  for (const Rounded weight : rounded(by_literal, int(pass.layout.tree.node_of.size())))
    weights.emplace_back(weight, sizes.at(weights.size()));
  for (const Rounded cell : cells.cells) weights.emplace_back(cell, 0);
  return view_of_rounded(
      pass.run<Polynomial>(weights, [](auto& run) { return run.count().by_size; }));
}

nb::object dense_sample(const DensePass& pass, const Integers& weights, const RoundedCells& cells,
                        bool wide, std::size_t models, std::uint64_t seed) {
  const auto drawn = with_rounded(pass, weights, cells, wide,
                                  [&](auto& run) { return run.draw(models, RoundedChoice(seed)); });
  if (!drawn) return nb::none();
  return nb::make_tuple(bytes_of(*drawn), !drawn->total.is_zero());
}

nb::object dense_best(const DensePass& pass, const Integers& weights, const Integers& scores,
                      const Numbers& ranks, std::optional<std::uint64_t> seed) {
  return with_scores<WideScore>(weights, scores, [&]<class Number>(std::vector<Number> numbers) {
    return models_and_ties(pass.run<Number>(
        numbers, [&](auto& run) { return run.draw(ranks.size(), BestChoice(ranks, seed)); }));
  });
}

nb::object dense_best_totals(const DensePass& pass, const Integers& weights,
                             const Integers& scores) {
  return with_scores<WideScore>(weights, scores, [&]<class Number>(std::vector<Number> numbers) {
    return ties_by_literal(
        pass.run<Number>(numbers, [](auto& run) { return run.totals(false).by_literal; }));
  });
}

nb::object dense_levels(const DensePass& pass, const Integers& weights, const Integers& scores,
                        std::size_t most) {
  return with_scores<WideScore>(weights, scores, [&]<class Level>(std::vector<Level> numbers) {
    std::vector<LevelRow<Level>> rows;
    for (const Level& level : numbers) rows.emplace_back(level, most);
    return list_of_levels(
        pass.run<LevelRow<Level>>(rows, [](auto& run) { return run.count().levels; }), scores);
  });
}

// The entries of all bags; the states of all tables, of the largest, and of those that exist at
// once; and the most roundings of a term, on the way up and down.
nb::tuple dense_sizes(const DenseLayout& layout) {
  double work = 0, states = 0, largest = 0, held = 0, peak = 0;
  std::size_t roundings = 2 * layout.neighbours.items() + 2 * DenseLayout::kWidestBag;
  std::vector<std::size_t> to_come_down(layout.tree.size());
  for (int node = 0; node < layout.tree.size(); node++) {
    const std::size_t bits = layout.bags[node].size();
    const double own = layout.states(node);
    const double weights = std::ldexp(2, int(layout.neighbours[node].size()));
    work += std::ldexp(1, int(bits)) + weights, states += own, largest = std::max(largest, own);
    peak = std::max(peak, (held += own) + weights);
    roundings += 4;  // Its literal's weight, a product with each child, and the sum.
    for (const int child : layout.tree.children(node)) {
      if (child < 0) continue;
      held -= layout.states(child);
      const std::size_t summed = bits - layout.boundary(child).size();
      to_come_down[node] = std::max(to_come_down[node], to_come_down[child] + summed);
    }
  }
  return nb::make_tuple(work, states, largest, peak, roundings + to_come_down.back());
}

}  // namespace

void bind_dense(nb::module_& module) {
  nb::class_<DenseLayout>(module, "DenseLayout")
      .def("__init__",
           [](DenseLayout* self, const Cnf& graph, const Ints& order, nb::handle poll) {
             watched(poll, [&](Watch& w) { new (self) DenseLayout(graph.neighbours(), order, w); });
           })
      .def("sizes", dense_sizes)
      .def("states", [](const DenseLayout& layout) {
        std::vector<double> states;
        for (int node = 0; node < layout.tree.size(); node++) states.push_back(layout.states(node));
        return view_of(states);
      });

  nb::class_<RoundedCells>(module, "RoundedCells")
      .def(nb::init<const std::vector<double>&>())
      .def(nb::init<const Integers&, const std::vector<std::int64_t>&>());

  nb::class_<DensePass>(module, "DensePass")
      .def(nb::init<const DenseLayout&, const Cnf&, Ints, int, std::size_t, double, nb::object>(),
           nb::keep_alive<1, 2>(), nb::keep_alive<1, 3>())
      .def("count",
           rounded_sums([](const DensePass&, auto& run) { return std::vector{run.count()}; }))
      .def("totals",
           rounded_sums([](const DensePass&, auto& run) { return run.totals(false).by_literal; }))
      .def("cell_totals", rounded_sums([](const DensePass& pass, auto& run) {
             return cell_totals(run.totals(true), pass.ends);
           }))
      .def("by_size", dense_by_size)
      .def("sample", dense_sample)
      .def("best", dense_best, nb::arg(), nb::arg(), nb::arg(), nb::arg().none())
      .def("best_totals", dense_best_totals)
      .def("levels", dense_levels);
}

}  // namespace sharp2sat
