// Bindings for reading, simplifying and splitting formulas.
#include "bindings/bindings.hpp"
#include "formula/branching.hpp"
#include "formula/scan.hpp"
#include "formula/simplify.hpp"

namespace sharp2sat {
namespace {

struct OwningScanner : ClauseScanner {
  explicit OwningScanner(nb::bytes text) : text(std::move(text)) {}
  nb::bytes text;
};

const char* name_of(ScanEvent event) {
  constexpr const char* kNames[] = {"end",           "line",        "bad word",
                                    "large literal", "long clause", "long xor"};
  return kNames[int(event)];
}

void bind_scanner(nb::module_& module) {
  nb::class_<OwningScanner>(module, "ClauseScanner")
      .def(nb::init<nb::bytes>())
      .def("scan",
           [](OwningScanner& self, int largest_allowed, nb::handle poll) {
             const std::string_view text(self.text.c_str(), self.text.size());
             return name_of(
                 watched(poll, [&](Watch& w) { return self.scan(text, largest_allowed, w); }));
           })
      .def("close_clause", [](OwningScanner& self) { return name_of(self.close_clause()); })
      .def("literals", [](OwningScanner& self) { return view_of(self.literals); })
      .def_prop_ro(
          "found",
          [](OwningScanner& self) { return nb::bytes(self.found.data(), self.found.size()); })
      .def_ro("line", &OwningScanner::line)
      .def_ro("clauses", &OwningScanner::clauses)
      .def_ro("open_since", &OwningScanner::open_since)
      .def_ro("largest", &OwningScanner::largest);
}

Cnf checked_cnf(int variables, const Ints& literals) {
  Cnf cnf{variables, {}};
  for (std::size_t i = 0; i + 1 < literals.size(); i += 2) {
    const auto [low, high] = std::minmax(literals[i], literals[i + 1]);
    if (low < 0 || variable_of(high) >= variables || variable_of(low) == variable_of(high)) {
      throw nb::value_error("a clause needs two different variables of the formula");
    }
    cnf.clauses.push_back({literals[i], literals[i + 1]});
  }
  return cnf;
}

}  // namespace

void bind_formulas(nb::module_& module) {
  bind_scanner(module);
  nb::class_<Cnf>(module, "Cnf")
      .def("__init__",
           [](Cnf* self, int variables, const Ints& literals) {
             new (self) Cnf(checked_cnf(variables, literals));
           })
      .def_ro("variables", &Cnf::variables)
      .def_prop_ro("clauses", [](const Cnf& cnf) { return cnf.clauses.size(); })
      .def("literals", [](const Cnf& cnf) {
        std::vector<int> literals;
        for (const auto [first, second] : cnf.clauses)
          literals.insert(literals.end(), {first, second});
        return view_of(literals);
      });

  module.def("simplify", [](int variables, const Ints& literals, std::int64_t effort,
                            nb::handle poll) {
    auto result = watched(poll, [&](Watch& w) { return simplify(variables, literals, effort, w); });
    if (!result) return nb::object(nb::none());
    return nb::object(
        nb::make_tuple(std::move(result->cnf), view_of(result->images), result->unused));
  });

  module.def("pivot", [](const Cnf& cnf, const std::vector<double>& worth) {
    if (int(worth.size()) != cnf.variables) throw nb::value_error("each variable needs a worth");
    return pivot(cnf, worth);
  });

  module.def("cliques_at", cliques_at);

  module.def("residual", [](const Cnf& cnf, const Ints& cube) {
    for (const int x : cube) {
      if (x < 0 || variable_of(x) >= cnf.variables) throw nb::value_error("no such literal");
    }
    auto piece = residual(cnf, cube);
    if (!piece) return nb::object(nb::none());
    return nb::object(
        nb::make_tuple(std::move(piece->cnf), view_of(piece->variables), view_of(piece->settled)));
  });

  module.def("split", [](const Cnf& cnf, const Ints& seeds, nb::handle poll) {
    nb::list pieces;
    for (Piece& piece : watched(poll, [&](Watch&) { return split(cnf, seeds); })) {
      pieces.append(nb::make_tuple(std::move(piece.cnf), view_of(piece.variables)));
    }
    return pieces;
  });
}

}  // namespace sharp2sat
