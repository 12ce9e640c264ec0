// Bindings for the contraction engine.
#include "bindings/answers.hpp"
#include "circuit/circuit.hpp"
#include "contraction/contract.hpp"

namespace sharp2sat {
namespace {

auto trace(const Schedule& schedule, Values weights, std::size_t most, nb::handle poll) {
  constexpr const char* kRules[] = {"clauses", "isolated", "leaf", "series", "parallel"};
  std::vector<std::tuple<const char*, int, int, int, Values>> steps;
  watched(poll, [&](Watch& w) {
    contract(schedule, Weights(std::move(weights)), w, [&](Rule rule, int v, Factor& f) {
      if (steps.size() == most) return;
      const Values values(f.values().begin(), f.values().end());
      steps.emplace_back(kRules[int(rule)], v, f.scope()[0], f.scope()[1], values);
    });
  });
  return steps;
}

Value contracted(const Schedule& schedule, Values weights, nb::handle poll, bool rounded) {
  return watched(poll, [&](Watch& w) {
    return contract(schedule, weights_of(std::move(weights), rounded), w);
  });
}

Circuit record(const Schedule& schedule, std::size_t bytes, nb::handle poll) {
  return watched(poll, [&](Watch& w) {
    return Recording::of(schedule.cnf.variables, bytes, [&](const Weights<Value>& weights) {
      return contract(schedule, weights, w);
    });
  });
}

}  // namespace

void bind_contraction(nb::module_& module) {
  nb::class_<Schedule>(module, "Schedule")
      .def("__init__",
           [](Schedule* self, const Cnf& cnf, const Ints& kept, nb::handle poll) {
             watched(poll, [&](Watch& w) { new (self) Schedule(cnf, kept, w); });
           })
      .def("remaining", [](const Schedule& schedule) { return view_of(schedule.remaining); })
      .def("order",
           [](const Schedule& schedule) {
             std::vector<int> order;
             for (const auto& removal : schedule.removals) order.push_back(removal.variable);
             return view_of(order);
           })
      .def("trace", trace)
      .def("count", contracted, nb::arg(), nb::arg(), nb::arg("rounded") = false)
      .def("record", record);
}

}  // namespace sharp2sat
