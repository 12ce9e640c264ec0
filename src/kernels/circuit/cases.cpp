#include "circuit/cases.hpp"

#include <cmath>
#include <numbers>

#include "circuit/passes.hpp"
#include "numbers/rounded.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/team.hpp"

namespace sharp2sat {
namespace {

// While all values other than 0 lie between these, no product of two overflows or underflows.
constexpr double kLeastValue = 0x1p-500, kMostValue = 0x1p500, kLeastLogarithm = -340;

// The logarithm by which a variable's two weights are lowered, so that the larger is 1.
double scale_of(const double* logarithms, std::size_t literal) {
  const double larger = std::max(logarithms[literal], logarithms[literal ^ 1]);
  return std::isinf(larger) ? 0 : larger;
}

// For a case whose values leave the range of doubles.
void evaluate_widely(const Circuit& circuit, const double* logarithms, double* results,
                     Watch& watch) {
  const std::size_t literals = 2 * circuit.variables;
  std::vector<Rounded> weights(literals);
  double scales = 0;
  for (std::size_t x = 0; x < literals; x++) {
    if (x % 2) scales += scale_of(logarithms, x);
    if (std::isinf(logarithms[x])) continue;
    const double bits = (logarithms[x] - scale_of(logarithms, x)) / std::numbers::ln2;
    weights[x] = Rounded::of(std::exp2(bits - std::floor(bits)), std::int64_t(std::floor(bits)));
  }
  const std::vector<Rounded> totals = literal_totals(circuit, Weights(std::move(weights)), watch);
  const Rounded count = totals[0] + totals[1];
  const double mantissa = count.over_power_of_two(count.top());
  for (std::size_t x = 0; x < literals; x++)
    results[x] = totals[x].over_power_of_two(count.top()) / mantissa;
  results[literals] = scales + std::log(mantissa) + double(count.top()) * std::numbers::ln2;
}

template <std::size_t kCases>
class Group {
  typedef double Lanes __attribute__((vector_size(8 * kCases), aligned(8)));
  typedef std::int64_t Mask __attribute__((vector_size(8 * kCases)));
  struct Gate {
    Lanes value, derivative;
  };

 public:
  explicit Group(const Circuit& circuit) : circuit_(circuit), gates_(circuit.gates()) {}

  // Up to kCases consecutive rows.
  void evaluate(const double* logarithms, double* results, std::size_t cases, Watch& watch) {
    const std::size_t literals = 2 * circuit_.variables;
    double scales[kCases] = {};
    bool narrow[kCases];
    for (std::size_t lane = 0; lane < kCases; lane++) {
      const double* own = logarithms + std::min(lane, cases - 1) * literals;
      gates_[1].value[lane] = 1, narrow[lane] = true;
      for (std::size_t x = 0; x < literals; x++) {
        const double lowered = own[x] - scale_of(own, x);
        if (x % 2) scales[lane] += scale_of(own, x);
        if (lowered < kLeastLogarithm && !std::isinf(lowered)) narrow[lane] = false;
        gates_[2 + x].value[lane] = lowered == 0 ? 1 : std::exp(lowered);
      }
    }
    dispatch([&] { both_passes(narrow); });
    watch.check(cases);
    for (std::size_t lane = 0; lane < cases; lane++) {
      double* own = results + lane * (literals + 1);
      if (!narrow[lane]) {
        evaluate_widely(circuit_, logarithms + lane * literals, own, watch);
        continue;
      }
      const auto total = [&](std::size_t x) {
        return gates_[2 + x].value[lane] * gates_[2 + x].derivative[lane];
      };
      for (std::size_t x = 0; x < literals; x++) own[x] = total(x) / (total(x) + total(x ^ 1));
      own[literals] = scales[lane] + std::log(gates_[circuit_.output].value[lane]);
    }
  }

 private:
  // Clears `narrow` for the cases in which a value leaves the range.
  void both_passes(bool* narrow) {
    Gate* const gates = gates_.data();
    const std::size_t inputs = circuit_.inputs();
    const Lanes zero{};
    Mask beyond{};
    const auto check = [&](const Lanes& x) {
      beyond |= Mask(((x < kLeastValue) & (x != 0)) | (x > kMostValue));
    };
    for (std::size_t gate = 0; gate < inputs; gate++) gates[gate].derivative = zero;
    Gate* next = gates + inputs;
    for (const auto [x, is_sum, y] : circuit_.operations) {
      const Lanes first = gates[x].value, second = gates[y].value;
      *next = {is_sum ? first + second : first * second, zero};
      check(next++->value);
    }
    gates[circuit_.output].derivative += 1;
    for (std::size_t gate = gates_.size(); gate-- > inputs;) {
      const auto [x, is_sum, y] = circuit_.operations[gate - inputs];
      const Lanes derivative = gates[gate].derivative;
      check(derivative);
      gates[x].derivative += is_sum ? derivative : derivative * gates[y].value;
      gates[y].derivative += is_sum ? derivative : derivative * gates[x].value;
    }
    for (std::size_t gate = 2; gate < inputs; gate++) check(gates[gate].derivative);
    const auto flags = std::bit_cast<std::array<std::int64_t, kCases>>(beyond);
    for (std::size_t lane = 0; lane < kCases; lane++) narrow[lane] &= !flags[lane];
  }

  const Circuit& circuit_;
  std::vector<Gate> gates_;
};

}  // namespace

std::vector<double> evaluate_cases(const Circuit& circuit, std::span<const double> logarithms,
                                   int threads, std::size_t bytes, Watch& watch) {
  constexpr std::size_t kCases = 4, kBytesPerGate = 16;  // The second for each case.
  const std::size_t literals = 2 * circuit.variables, cases = logarithms.size() / literals;
  std::vector<double> results(cases * (literals + 1));
  const std::size_t groups_that_fit = bytes / (kCases * kBytesPerGate * circuit.gates());
  if (cases == 1 || !groups_that_fit) {
    Group<1> group(circuit);
    for (std::size_t i = 0; i < cases; i++) {
      group.evaluate(&logarithms[i * literals], &results[i * (literals + 1)], 1, watch);
    }
    return results;
  }
  const std::size_t workers =
      std::min({std::size_t(threads), (cases + kCases - 1) / kCases, groups_that_fit});
  Team(threads, watch).run(workers, [&](std::size_t worker) {
    Group<kCases> group(circuit);
    for (std::size_t first = worker * kCases; first < cases; first += workers * kCases) {
      group.evaluate(&logarithms[first * literals], &results[first * (literals + 1)],
                     std::min(kCases, cases - first), watch);
    }
  });
  return results;
}

}  // namespace sharp2sat
