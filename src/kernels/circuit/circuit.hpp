// A record of the sums and products that contraction or the search makes.
//
// Those engines keep no tables that a reverse pass could read. Run on gates, they leave a circuit
// instead, which holds for any weights and any number type.
#pragma once

#include "numbers/value.hpp"
#include "numbers/weights.hpp"
#include "runtime/memory.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

// Gate 0 is zero, gate 1 is one, and gate 2 + l is the weight of literal l.
struct Circuit {
  struct Operation {
    std::uint32_t x : 31, is_sum : 1, y;
  };
  // What a gate takes at most while the circuit is used, large integers and many cases apart.
  static constexpr std::size_t kBytesPerGate = 48;

  std::size_t inputs() const { return 2 + 2 * std::size_t(variables); }
  std::size_t gates() const { return inputs() + operations.size(); }

  int variables = 0;
  HugeVector<Operation> operations;
  std::uint32_t output = 0;
};

class Recording {
 public:
  // `count` gets a gate for each weight, and must work on one thread at a time.
  static Circuit of(int variables, std::size_t bytes,
                    const std::function<Value(const Weights<Value>&)>& count) {
    Recording recording(variables, bytes);
    std::vector<Value> weights;
    for (int literal = 0; literal < 2 * variables; literal++) {
      weights.push_back(Value::of_gate(2 + literal));
    }
    Context context = InContext::current();
    context.recording = &recording;
    const InContext recorded(context);
    recording.circuit_.output = recording.gate_of(count(Weights(std::move(weights))));
    return std::move(recording.circuit_);
  }

  static Recording& current() {
    Recording* recording = InContext::current().recording;
    if (!recording) throw std::logic_error("this thread records no circuit");
    return *recording;
  }

  Value sum(const Value& x, const Value& y) { return append(x, y, true); }
  Value product(const Value& x, const Value& y) { return append(x, y, false); }

 private:
  Recording(int variables, std::size_t bytes)
      : circuit_{variables, {}, 0},
        most_gates_(std::min<std::size_t>(bytes / Circuit::kBytesPerGate, INT32_MAX)) {}

  // Every sum of an engine holds a weight, so its only constants are 0 and 1.
  static std::uint32_t gate_of(const Value& value) {
    if (value.is_gate()) return value.gate();
    if (value.bits() > 1) throw std::logic_error("a circuit has no such constant");
    return value.is_zero() ? 0 : 1;
  }

  Value append(const Value& x, const Value& y, bool is_sum) {
    if (circuit_.gates() >= most_gates_) {
      throw Exhausted("the record of the run outgrew the memory limit");
    }
    std::uint32_t first = gate_of(x), second = gate_of(y);
    if (!is_sum && first > second) std::swap(first, second);
    circuit_.operations.push_back({first, is_sum, second});
    return Value::of_gate(std::uint32_t(circuit_.gates() - 1));
  }

  Circuit circuit_;
  std::size_t most_gates_;
};

}  // namespace sharp2sat
