// A record of the sums and products that contraction or the search makes.
//
// Those engines keep no tables that a reverse pass could read. Run on Gates, they leave a circuit
// instead, which holds for any weights and any number type.
#pragma once

#include "numbers/choices.hpp"
#include "numbers/weights.hpp"
#include "runtime/memory.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

// Gate 0 is zero, gate 1 is one, and gate 2 + l is the weight of literal l.
struct Circuit {
  struct Operation {
    std::uint32_t x : 31, is_sum : 1, y;
  };
  // What a gate takes at most while the circuit is used, large integers apart.
  static constexpr std::size_t kBytesPerGate = 48;

  std::size_t inputs() const { return 2 + 2 * std::size_t(variables); }
  std::size_t gates() const { return inputs() + operations.size(); }

  int variables = 0;
  std::vector<Operation> operations;
  std::uint32_t output = 0;
};

struct Recording {
  Circuit& circuit;
  std::size_t most_gates;
};

// A number type that records into the circuit of the calling thread's context.
class Gate {
 public:
  Gate(std::uint32_t id = 0) : id_(id) {}

  // count(weights) must work on one thread at a time, and return the output.
  template <class Count>
  static Circuit record(int variables, std::size_t bytes, Count count) {
    Circuit circuit{variables, {}, 0};
    std::vector<Gate> weights(2 * std::size_t(variables));
    for (std::uint32_t literal = 0; literal < weights.size(); literal++)
      weights[literal] = 2 + literal;
    Recording recording{circuit, std::min<std::size_t>(bytes / Circuit::kBytesPerGate, INT32_MAX)};
    Context context = InContext::current();
    context.recording = &recording;
    const InContext recorded(context);
    circuit.output = count(Weights(std::move(weights))).id_;
    return circuit;
  }

  bool is_zero() const { return id_ == 0; }
  std::size_t heap_bytes() const { return 0; }

  friend Gate operator+(Gate x, Gate y) { return !x.id_ ? y : !y.id_ ? x : append(x, y, true); }
  friend Gate operator*(Gate x, Gate y) {
    if (x.id_ > y.id_) std::swap(x, y);
    return x.id_ == 0 ? x : x.id_ == 1 ? y : append(x, y, false);
  }

 private:
  [[gnu::noinline]] static Gate append(Gate x, Gate y, bool is_sum) {
    const Recording* recording = InContext::current().recording;
    if (!recording) throw std::logic_error("this thread records no circuit");
    Circuit& circuit = recording->circuit;
    if (circuit.gates() >= recording->most_gates)
      throw Exhausted("the record of the run outgrew the memory limit");
    circuit.operations.push_back({x.id_, is_sum, y.id_});
    return std::uint32_t(circuit.gates() - 1);
  }

  std::uint32_t id_;
};

}  // namespace sharp2sat
