// Bindings for colours, maps between formulas, and classes of assignments.
#include <algorithm>
#include <climits>

#include "bindings/bindings.hpp"
#include "symmetry/classes.hpp"
#include "symmetry/colours.hpp"
#include "symmetry/literal_graph.hpp"
#include "symmetry/maps.hpp"

namespace sharp2sat {
namespace {

using Images = std::vector<std::span<const int>>;

nb::list automorphisms(const Cnf& cnf, const Ints& colours, const Ints& literals,
                       const std::vector<Ints>& permutations) {
  const Graph implied = cnf.implications();
  nb::list checked;
  for (const Ints& permutation : permutations) {
    const std::vector<int> image = on_literals(permutation, literals, cnf.variables);
    const auto colour = [&](int x) { return colours.at(x); };
    if (maps_onto(implied, implied, image) &&
        (colours.empty() || std::ranges::equal(colours, image, {}, {}, colour))) {
      checked.append(view_of(image));
    }
  }
  return checked;
}

nb::object classes(const Cnf& cnf, const Ints& block, const std::vector<Ints>& generators,
                   std::size_t most_states, std::size_t most_classes, nb::handle poll) {
  if (block.size() > kLargestBlock) throw nb::value_error("too large");
  most_states = std::min<std::size_t>(most_states, INT_MAX);
  const Images images(generators.begin(), generators.end());
  const auto found = watched(
      poll, [&](Watch& w) { return classes_of(cnf, block, images, most_states, most_classes, w); });
  if (!found) return nb::none();
  return nb::make_tuple(view_of(found->cubes), view_of(found->multiples));
}

}  // namespace

void bind_symmetry(nb::module_& module) {
  module.def("refine", [](const Cnf& cnf, const Ints& colours, int rounds, nb::handle poll) {
    if (!colours.empty() && int(colours.size()) != 2 * cnf.variables) {
      throw nb::value_error("each literal needs a colour");
    }
    const Refined refined =
        watched(poll, [&](Watch& w) { return refine(cnf, colours, rounds, w); });
    return nb::make_tuple(view_of(refined.colours), refined.signature);
  });
  module.def("maps_onto", [](const Cnf& from, const Cnf& to, const Ints& image) {
    return maps_onto(from.implications(), to.implications(), image);
  });
  module.def("automorphisms", automorphisms);
  module.def("orbits", [](int points, const std::vector<Ints>& generators) {
    return orbits(points, Images(generators.begin(), generators.end()));
  });
  module.def("literal_graph", [](const Cnf& cnf) {
    const LiteralGraph graph = literal_graph(cnf);
    return nb::make_tuple(view_of(graph.literals), graph.vertices, view_of(graph.tails),
                          view_of(graph.heads));
  });
  module.def("survey_block", [](const Cnf& cnf, const Ints& block, int samples) {
    if (block.size() > kLargestBlock) throw nb::value_error("too large");
    const Survey survey = survey_block(cnf, block, samples);
    return nb::make_tuple(survey.states, view_of(survey.cubes));
  });
  module.def("classes", classes);
  module.attr("LARGEST_BLOCK") = kLargestBlock;
}

}  // namespace sharp2sat
