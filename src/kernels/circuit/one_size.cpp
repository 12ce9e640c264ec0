#include "circuit/one_size.hpp"

#include "circuit/passes.hpp"

namespace sharp2sat {
namespace {

// So many bits of a natural number, from `first` on. Those below bit 0 are zero.
Integer bits_from(const Integer& number, std::int64_t first, std::size_t count) {
  Limb spare;
  const Limbs limbs = number.magnitude(spare);
  const auto limb_at = [&](std::int64_t i) {
    return i >= 0 && i < std::ssize(limbs) ? limbs[i] : 0;
  };
  std::vector<Limb> kept(count / 64 + 1);
  for (std::int64_t i = 0; i < std::ssize(kept); i++) {
    const std::int64_t low = (first >> 6) + i;
    kept[i] = Limb((DoubleLimb(limb_at(low + 1)) << 64 | limb_at(low)) >> (first & 63));
  }
  kept.back() &= (Limb(1) << count % 64) - 1;
  return Integer(kept, false);
}

// The powers that occur in a polynomial.
struct Powers {
  Powers(int models = 0) : Powers(models ? of_size(0) : of_size(-1)) {}
  Powers(int least, int most) : least(least), most(most) {}

  static Powers of_size(int size) { return size < 0 ? Powers(INT32_MAX, -1) : Powers(size, size); }

  friend Powers operator+(Powers x, Powers y) {
    return {std::min(x.least, y.least), std::max(x.most, y.most)};
  }
  friend Powers operator*(Powers x, Powers y) {
    return x.most < 0 || y.most < 0 ? Powers() : Powers(x.least + y.least, x.most + y.most);
  }

  int least, most;
};

}  // namespace

SizeRange size_range(const Circuit& circuit, std::span<const int> sizes, double digit_limbs,
                     Watch& watch) {
  std::vector<Powers> by_literal;
  for (const int size : sizes) by_literal.push_back(Powers::of_size(size));
  const HugeVector<Powers> gates = evaluate(circuit, Weights(std::move(by_literal)), watch);
  SizeRange range{gates[circuit.output].least, gates[circuit.output].most, 0, 0};
  for (const Powers powers : gates) range.limbs += digit_limbs * (powers.most + 1);
  // A single power is a shift. Longer factors take Karatsuba's method, and the longest a transform.
  constexpr double kMostPerLimb = 60;
  for (const auto [x, is_sum, y] : circuit.operations) {
    if (is_sum || gates[x].most < 0 || gates[y].most < 0) continue;
    const double shorter = std::min(gates[x].most - gates[x].least, gates[y].most - gates[y].least);
    const double length = digit_limbs * (gates[x].most + gates[y].most + 1);
    range.products += length * std::min(std::sqrt(digit_limbs * shorter), kMostPerLimb);
  }
  return range;
}

std::vector<Integer> totals_of_size(const Circuit& circuit, const Weights<Integer>& weights,
                                    const Integer& others, std::size_t digit_bits, std::size_t size,
                                    Watch& watch) {
  HugeVector<Integer> values = evaluate(circuit, weights, watch), derivatives(values.size());
  const auto degree = [&](std::size_t gate) { return (values[gate].bits() - 1) / digit_bits; };
  // So many coefficients, which end with that of the `last` power.
  const auto ending_at = [&](const Integer& polynomial, std::size_t last, std::size_t count) {
    const std::int64_t first = std::int64_t(last + 1) - std::int64_t(count);
    return bits_from(polynomial, first * std::int64_t(digit_bits), count * digit_bits);
  };
  const auto add_derivative = [&](std::size_t gate, const Integer& polynomial, std::size_t last) {
    if (values[gate].is_zero()) return;
    derivatives[gate] = derivatives[gate] + ending_at(polynomial, last, degree(gate) + 1);
  };

  add_derivative(circuit.output, others, size);
  for (std::size_t gate = values.size(); gate-- > circuit.inputs();) {
    if (gate % 256 == 0) watch.check();
    const auto [x, is_sum, y] = circuit.operations[gate - circuit.inputs()];
    const Integer derivative = std::move(derivatives[gate]);
    if (derivative.is_zero()) continue;
    add_derivative(x, is_sum ? derivative : derivative * values[y], degree(gate));
    add_derivative(y, is_sum ? derivative : derivative * values[x], degree(gate));
  }
  std::vector<Integer> totals;
  for (std::size_t gate = 2; gate < circuit.inputs(); gate++) {
    const Integer product = derivatives[gate] * values[gate];
    totals.push_back(product.is_zero() ? 0 : ending_at(product, degree(gate), 1));
  }
  return totals;
}

}  // namespace sharp2sat
