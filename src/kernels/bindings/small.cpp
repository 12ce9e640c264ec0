// Bindings for small formulas, alone and in batches of graphs.
#include "bindings/bindings.hpp"
// It needs Python's headers first.
#include <nanobind/stl/string_view.h>

#include <unordered_map>

#include "runtime/dispatch.hpp"
#include "runtime/team.hpp"
#include "small/graphs.hpp"
#include "small/recursion.hpp"

namespace sharp2sat {
namespace {

// Past these branchings a plan is likely to pay. A batch has the threads busy already.
constexpr std::int64_t kBranchingsAlone = 20'000, kBranchingsInABatch = 200'000;

std::string_view text_of(nb::handle bytes) {
  const auto own = nb::cast<nb::bytes>(bytes);
  return {own.c_str(), own.size()};
}

int integer_at(std::string_view bytes, std::size_t index) {
  int value;
  std::memcpy(&value, bytes.data() + index * sizeof value, sizeof value);
  return value;
}

nb::tuple tuple_of(std::size_t size, auto item) {
  auto tuple = nb::steal<nb::tuple>(PyTuple_New(Py_ssize_t(size)));
  if (!tuple.is_valid()) throw nb::python_error();
  for (std::size_t i = 0; i < size; i++) {
    PyTuple_SET_ITEM(tuple.ptr(), i, nb::int_(item(i)).release().ptr());
  }
  return tuple;
}

// An answer as plain numbers, which can be made without the GIL.
using Numbers = std::vector<std::uint64_t>;

void append_answer(const SmallCount& count, int, const EdgeList*, Numbers& numbers) {
  numbers.push_back(count.models);
}

void append_answer(const SmallSizes& sizes, int variables, const EdgeList*, Numbers& numbers) {
  numbers.insert(numbers.end(), sizes.counts, sizes.counts + sizes.largest + 1);
  numbers.insert(numbers.end(), variables - sizes.largest, 0);
}

// `edges` is given if they are the variables.
template <bool kFewest>
void append_answer(const SmallBest<kFewest>& best, int, const EdgeList* edges, Numbers& numbers) {
  numbers.push_back(best.ties);
  for_each_bit(best.model, [&](int v) {
    if (edges) {
      numbers.push_back(edges->ends[2 * v]);
      numbers.push_back(edges->ends[2 * v + 1]);
    } else {
      numbers.push_back(v);
    }
  });
}

template <class Answer>
nb::object as_object(std::span<const std::uint64_t> numbers) {
  if (numbers.empty()) return nb::none();
  if (std::is_same_v<Answer, SmallCount>) return nb::int_(numbers[0]);
  return tuple_of(numbers.size(), [&](std::size_t i) { return numbers[i]; });
}

template <class Answer>
std::optional<Answer> answered(SmallRecursion<Answer>& recursion, SmallFormula& formula,
                               std::int64_t branchings) {
  return dispatch([&] { return recursion.run(formula, branchings); });
}

// It takes a few milliseconds at most, and so keeps the GIL.
template <class Answer>
nb::object answer_formula(int variables, nb::bytes packed) {
  if (variables > SmallFormula::kMostVariables) return nb::none();
  SmallFormula formula(variables);
  const std::string_view literals = text_of(packed);
  for (std::size_t i = 0; i < literals.size() / (2 * sizeof(int)); i++) {
    int clause[2];
    for (const int side : {0, 1}) {
      const int x = integer_at(literals, 2 * i + side);
      if (!x || x > variables || x < -variables) return nb::none();
      clause[side] = x > 0 ? 2 * x - 1 : -2 * x - 2;
    }
    formula.add_clause(clause[0], clause[1]);
  }
  SmallRecursion<Answer> recursion;
  Numbers numbers;
  if (const auto answer = answered(recursion, formula, kBranchingsAlone)) {
    append_answer(*answer, variables, nullptr, numbers);
  }
  return as_object<Answer>(numbers);
}

bool decode_adjacency(std::string_view matrix, EdgeList& graph) {
  const std::size_t cells = matrix.size() / sizeof(int);
  int n = 0;
  while (std::size_t(n) * n < cells) n++;
  if (!n || std::size_t(n) * n != cells) return false;
  graph.vertices = n, graph.directed = false;
  graph.ends.clear();
  for (int u = 0; u < n; u++) {
    for (int v = u + 1; v < n; v++) {
      if (integer_at(matrix, std::size_t(u) * n + v)) graph.ends.insert(graph.ends.end(), {u, v});
    }
  }
  return true;
}

// The answers of some graphs, end to end. A graph that gets none has no numbers.
struct AnsweredShare {
  Numbers numbers;
  std::vector<std::size_t> ends;
};

template <class Answer>
AnsweredShare answer_share(std::span<const std::string_view> graphs, bool matrices, Problem problem,
                           Watch& watch) {
  constexpr int kQuickUpTo = 24;  // Variables.
  AnsweredShare share;
  SmallRecursion<Answer> recursion;
  EdgeList graph;
  for (const std::string_view text : graphs) {
    const bool decoded = matrices ? decode_adjacency(text, graph)
                                  : decode_graph6(text, SmallFormula::kMostVariables, graph);
    if (auto formula = decoded ? formula_of(graph, problem) : std::nullopt) {
      if (formula->variables > kQuickUpTo) watch.check();
      if (const auto answer = answered(recursion, *formula, kBranchingsInABatch)) {
        const EdgeList* edges = problem == Problem::kMatchings ? &graph : nullptr;
        append_answer(*answer, formula->variables, edges, share.numbers);
      }
    }
    share.ends.push_back(share.numbers.size());
  }
  return share;
}

template <class Answer>
nb::list answer_batch(std::span<const std::string_view> graphs, bool matrices, Problem problem,
                      int threads, nb::handle poll) {
  const std::size_t length = graphs.size() / (8 * threads) + 1;
  std::vector<AnsweredShare> shares((graphs.size() + length - 1) / length);
  watched(poll, [&](Watch& w) {
    Team(threads, w).run(shares.size(), [&](std::size_t i) {
      const auto own = graphs.subspan(i * length, std::min(length, graphs.size() - i * length));
      shares[i] = answer_share<Answer>(own, matrices, problem, w);
    });
  });
  nb::list answers;
  // Small graphs have few distinct answers, and making a tuple takes longer than finding one.
  std::unordered_map<std::string_view, nb::object> objects;
  for (const auto& [numbers, ends] : shares) {
    std::size_t start = 0;
    for (const std::size_t end : ends) {
      const auto own = std::span(numbers).subspan(start, end - start);
      nb::object& object = objects[{reinterpret_cast<const char*>(own.data()), own.size_bytes()}];
      if (!object.is_valid()) object = as_object<Answer>(own);
      answers.append(object);
      start = end;
    }
  }
  return answers;
}

nb::list answer_graphs(nb::tuple texts, bool matrices, int problem, std::string_view question,
                       int threads, nb::handle poll) {
  if (problem < 0 || problem > int(Problem::kAntichains)) throw nb::value_error("no such problem");
  std::vector<std::string_view> graphs;
  for (const nb::handle text : texts) graphs.push_back(text_of(text));
  auto answer = answer_batch<SmallCount>;
  if (question == "sizes") answer = answer_batch<SmallSizes>;
  if (question == "most") answer = answer_batch<SmallBest<false>>;
  if (question == "fewest") answer = answer_batch<SmallBest<true>>;
  return answer(graphs, matrices, Problem(problem), threads, poll);
}

nb::object graph6_ends(std::string_view line) {
  EdgeList graph;
  if (!decode_graph6(line, INT32_MAX / 2, graph)) return nb::none();
  for (int& end : graph.ends) end++;
  return nb::bytes(graph.ends.data(), graph.ends.size() * sizeof(int));
}

}  // namespace

void bind_small(nb::module_& module) {
  module.attr("MOST_SMALL_VARIABLES") = SmallFormula::kMostVariables;
  module.def("small_count", answer_formula<SmallCount>);
  module.def("small_sizes", answer_formula<SmallSizes>);
  module.def("answer_graphs", answer_graphs);
  module.def("graph6_ends", graph6_ends);
}

}  // namespace sharp2sat
