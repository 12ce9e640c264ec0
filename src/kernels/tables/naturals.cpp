#include "tables/naturals.hpp"

#include <cstring>

namespace sharp2sat {
namespace {

constexpr Limb kOne = 1;

struct Operand {
  const Limb* data = &kOne;
  std::size_t stride = 0, bits = 1;

  std::size_t limbs() const { return (bits + 63) / 64; }
  const Limb* operator[](std::uint32_t rank) const { return data + rank * stride; }
};

struct Operands {
  Limb* out;
  std::size_t stride;
  Operand x, y;  // x is the wider, or the only one.
  bool swapped;  // Whether x is the far child.
};

using Kernel = void (*)(const Operands&, const Gather&, Limbs weight);

template <class Body>
[[gnu::always_inline]] inline void each_link(const Operands& operands, const Gather& gather,
                                             Body body) {
  const auto [out, stride, x, y, swapped] = operands;
  const Ranks offset = gather.offset;
  for (const Ranks link : gather.links) {
    const auto [i, near, far] = link + offset;
    body(out + i * stride, x[swapped ? far : near], y[swapped ? near : far]);
  }
}

// out += x, where out has kOut limbs and x has kX.
template <int kOut, int kX>
void add_kernel(const Operands& operands, const Gather& gather, Limbs) {
  Limb* const out = operands.out;
  const Operand x = operands.x;
  const Ranks offset = gather.offset;
  for (const Ranks& link : gather.links) {
    Limb* __restrict sum = out + std::size_t(link.out + offset.out) * kOut;
    const Limb* __restrict term = x[link.near + offset.near];
    unsigned char carry = 0;
#pragma GCC unroll 16
    for (int k = 0; k < kOut; k++) carry = add_with_carry(carry, sum[k], k < kX ? term[k] : 0);
  }
}

// sum += x * y. Limbs of the product past kOut are known to be zero.
template <int kOut, int kX, int kY>
[[gnu::always_inline]] inline void multiply_add(Limb* __restrict sum, const Limb* x,
                                                const Limb* y) {
#pragma GCC unroll 16
  for (int j = 0; j < kY; j++) {
    Limb carry = 0;
#pragma GCC unroll 16
    for (int k = j; k < kOut; k++) {
      const DoubleLimb total = (k - j < kX ? DoubleLimb(x[k - j]) * y[j] : 0) + sum[k] + carry;
      sum[k] = Limb(total), carry = Limb(total >> 64);
    }
  }
}

template <int kOut, int kX, int kY>
void product_kernel(const Operands& operands, const Gather& gather, Limbs) {
  each_link(operands, gather,
            [](Limb* sum, const Limb* x, const Limb* y) { multiply_add<kOut, kX, kY>(sum, x, y); });
}

void wide_kernel(const Operands& operands, const Gather& gather, Limbs weight) {
  const std::size_t stride = operands.stride, wide = operands.x.limbs(),
                    narrow = operands.y.limbs();
  const bool weighted = weight.size() > 1 || weight[0] > 1;
  std::vector<Limb> scaled(weighted && operands.y.stride ? narrow + weight.size() : 0);
  each_link(operands, gather, [&](Limb* sum, const Limb* x, const Limb* y) {
    Limbs factor = weighted ? weight : Limbs(y, narrow);
    if (!scaled.empty()) {
      std::fill(scaled.begin(), scaled.end(), 0);
      add_product_to(scaled, {y, narrow}, weight);
      factor = scaled;
    }
    add_product_to({sum, stride}, {x, wide}, factor);
  });
}

constexpr int kWidestSum = 16, kWidestProduct = 8, kWidestFactor = 3;

template <int kX = 1>
Kernel pick_add_kernel(std::size_t out, std::size_t x) {
  if constexpr (kX > kWidestSum) {
    return wide_kernel;
  } else if (x != kX) {
    return pick_add_kernel<kX + 1>(out, x);
  } else {
    return out == kX ? add_kernel<kX, kX> : out == kX + 1 ? add_kernel<kX + 1, kX> : wide_kernel;
  }
}

template <int kX = 1, int kY = 1>
Kernel pick_product_kernel(std::size_t out, std::size_t x, std::size_t y) {
  if constexpr (kX > kWidestProduct) {
    return wide_kernel;
  } else if constexpr (kY > kWidestFactor) {
    return pick_product_kernel<kX + 1, 1>(out, x, y);
  } else if (x != kX || y != kY) {
    return pick_product_kernel<kX, kY + 1>(out, x, y);
  } else {
    if (out == kX + kY - 1) return product_kernel<kX + kY - 1, kX, kY>;
    if (out == kX + kY) return product_kernel<kX + kY, kX, kY>;
    return out == kX + kY + 1 ? product_kernel<kX + kY + 1, kX, kY> : wide_kernel;
  }
}

// The bit length of the largest of `count` entries.
std::size_t longest(const Limb* entries, std::size_t count, std::size_t stride) {
  for (std::size_t k = stride; k--;) {
    Limb any = 0;
    for (std::size_t i = 0; i < count; i++) any |= entries[i * stride + k];
    if (any) return 64 * k + std::bit_width(any);
  }
  return 0;
}

// How one term is added: a step with one child multiplies by the weight as if by a second child.
struct Recipe {
  Kernel kernel;
  Operands operands;
  Limbs weight;
};

Recipe recipe_for(Operands operands, Limbs weight) {
  const std::size_t out = operands.stride, x = operands.x.limbs();
  const bool joins = operands.y.stride, weighted = bit_length(weight) > 1;
  if (!joins && !weighted) return {pick_add_kernel(out, x), operands, weight};
  if (joins && weighted) return {wide_kernel, operands, weight};
  if (weighted) operands.y = {weight.data(), 0, bit_length(weight)};
  return {pick_product_kernel(out, x, operands.y.limbs()), operands, {&kOne, 1}};
}

}  // namespace

void NaturalTables::measure(Table& table) const {
  table.bits = longest(table.entries<Limb>(), table.states, stride_of(table));
}

std::unique_ptr<Table> NaturalTables::fill(const Step& step, std::uint64_t states,
                                           const Table* near, const Table* far, Stepper& stepper) {
  const auto operand = [](const Table* table) {
    return table ? Operand{table->entries<Limb>(), stride_of(*table), table->bits} : Operand{};
  };
  const bool swapped = far && far->bits > near->bits;
  const Operand x = operand(swapped ? far : near), y = operand(swapped ? near : far);

  std::vector<Integer> weights;
  Integer total = 0;
  for (const Term& term : step.terms) total = total + weights.emplace_back(weight(term));
  const std::size_t stride = (x.bits + (far ? y.bits : 0) + total.bits()) / 64 + 1;
  auto table = std::make_unique<Table>(pool, states, stride * sizeof(Limb));
  Limb* const out = table->entries<Limb>();

  std::vector<Limb> spares(weights.size());
  std::vector<Recipe> recipes(weights.size());
  for (std::size_t t = 0; t < weights.size(); t++) {
    if (weights[t].is_zero() || !x.bits || !y.bits) continue;
    recipes[t] = recipe_for({out, stride, x, y, swapped}, weights[t].magnitude(spares[t]));
  }
  std::atomic<std::size_t> bits = 0;
  stepper.each_block(step, stride * std::max<std::size_t>(1, y.limbs()), [&](const Block& block) {
    Limb* const entries = out + block.first * stride;
    std::memset(entries, 0, block.size * stride * sizeof(Limb));
    for (const Gather& gather : block.gathers) {
      const auto& [kernel, operands, weight] = recipes[gather.term];
      if (kernel) kernel(operands, gather, weight);
    }
    const std::size_t found = longest(entries, block.size, stride);
    for (std::size_t known = bits; known < found && !bits.compare_exchange_weak(known, found);) {
    }
  });
  table->bits = bits;
  return table;
}

}  // namespace sharp2sat
