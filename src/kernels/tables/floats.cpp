#include "tables/floats.hpp"

#include <cmath>
#include <cstring>
#include <numeric>

#include "runtime/dispatch.hpp"

namespace sharp2sat {
namespace {

// Binary exponents. A product of a weight and three entries stays a normal double, also when the
// weight has been scaled up to make up for them.
constexpr int kLeastEntry = -200, kLeastWeight = -200;
constexpr double kOneEntry = 1;
constexpr double kMostSpareOfAStep = 64;  // Roundings, so that one step leaves some for the others.

int checked_top(const Extremes& extremes) {
  if (extremes.least() < kLeastEntry) throw OutOfRange{};
  return extremes.top();
}

struct FloatTable final : Table {
  FloatTable(Pool& pool, std::uint64_t states) : Table(pool, states, sizeof(double)) {}

  std::int64_t exponent = 0;  // An entry stands for itself times 2 to this power.
  int top = 0;                // The binary exponent of the largest entry.
};

// A child that a step lacks reads as a table with the single entry 1.
struct Floats {
  explicit Floats(const Table* table) {
    if (const auto* own = static_cast<const FloatTable*>(table)) {
      entries = own->entries<double>(), exponent = own->exponent, top = own->top;
    }
  }

  const double* entries = &kOneEntry;
  std::int64_t exponent = 0;
  int top = 0;
};

// A gather reads a few hundred entries in a row, and that of the next block goes on from there. The
// processor does not foresee so short a stretch by itself.
void fetch_ahead(const double* entry) {
  constexpr std::size_t kEntriesAhead = 1024;
  // As a number, since the address may lie past the table's end.
  const auto address = reinterpret_cast<std::uintptr_t>(entry) + kEntriesAhead * sizeof(double);
  __builtin_prefetch(reinterpret_cast<const void*>(address));
}

constexpr int kTogether = 8;  // Links, whose entries fill about a cache line.

// For a step that is no join. Calls fetch(out, near) once for so many links, and for each of them
// visit(out, near, its place among them).
template <class Fetch, class Visit>
void each_link(const Gather& gather, Fetch fetch, Visit visit) {
  const Ranks offset = gather.offset;
  std::span<const Ranks> links = gather.links;
  for (; links.size() >= kTogether; links = links.subspan(kTogether)) {
    fetch(links[0].out + offset.out, links[0].near + offset.near);
#pragma GCC unroll 8
    for (int k = 0; k < kTogether; k++)
      visit(links[k].out + offset.out, links[k].near + offset.near, k);
  }
  for (const Ranks& link : links) visit(link.out + offset.out, link.near + offset.near, 0);
}

// A derivative may be the sum of millions of terms. In a compensated sum, what each addition loses
// is kept apart (Knuth's two-sum), so that the whole is rounded as if only twice.
class Sums {
 public:
  enum Kind { kPlain, kCompensated };

  Sums(Pool& pool, std::uint64_t states, Stepper& stepper, Kind kind = kCompensated)
      : table_(std::make_unique<FloatTable>(pool, states)),
        lost_(pool, kind == kCompensated ? states : 0),
        stepper_(stepper) {
    stepper.each_range(states, [&](std::size_t first, std::size_t size) {
      const auto [sums, lost] = adder();
      std::fill_n(sums + first, size, 0);
      if (lost_.states) std::fill_n(lost + first, size, 0);
    });
  }

  struct Adder {
    void operator()(std::uint32_t rank, double term) const {
      const double old = sums[rank], sum = old + term, taken = sum - old;
      sums[rank] = sum, lost[rank] += (old - (sum - taken)) + (term - taken);
    }
    double* __restrict sums, * __restrict lost;
  };
  Adder adder() const { return {table_->entries<double>(), lost_.entries<double>()}; }

  std::unique_ptr<Table> finished(std::int64_t exponent) {
    Extremes extremes;
    stepper_.each_range(table_->states, [&](std::size_t first, std::size_t size) {
      dispatch([&] {
        const auto [sums, lost] = adder();
        if (lost_.states) {
          for (std::size_t i = first; i < first + size; i++) sums[i] += lost[i];
        }
        extremes.note(sums + first, size);
      });
    });
    table_->exponent = exponent, table_->top = checked_top(extremes);
    return std::move(table_);
  }

 private:
  std::unique_ptr<FloatTable> table_;
  FloatTable lost_;
  Stepper& stepper_;
};

}  // namespace

std::uint64_t FloatTables::roundings(const Layout& layout, RunSettings settings) {
  constexpr int kForProducts = 3;  // The weight itself, and a product with each child.
  std::uint64_t total = 0;
  int bottom = 0;
  for (const int top : settings.tops) {
    if (top != settings.mirrored.copy)
      total += Step(layout, bottom, top).terms.size() + kForProducts;
    bottom = top + 1;
  }
  return settings.mirrored.copy < 0 ? total : 2 * total;
}

// The largest weight comes to about 2^-shift.
FloatTables::Scaled FloatTables::weights_of(const Step& step, int shift) const {
  std::vector<Rounded> products;
  std::int64_t top = INT64_MIN;
  for (const Term& term : step.terms) {
    Rounded& product = products.emplace_back(1);
    for (const int literal : term.literals) product = product * weights_[literal];
    if (!product.is_zero()) top = std::max(top, product.top());
  }
  Scaled scaled{{}, top == INT64_MIN ? 0 : top + shift};
  for (const Rounded& product : products) {
    if (!product.is_zero() && product.top() - top < kLeastWeight) throw OutOfRange{};
    scaled.by_term.push_back(product.over_power_of_two(scaled.exponent));
  }
  return scaled;
}

std::unique_ptr<Table> FloatTables::fill(const Step& step, std::uint64_t states, const Table* near,
                                         const Table* far, Stepper& stepper) {
  const Floats x(near), y(far);
  const Scaled weights = weights_of(step, x.top + y.top);
  auto table = std::make_unique<FloatTable>(pool, states);
  double* __restrict const out = table->entries<double>();
  Extremes extremes;
  const auto add_term = [&](const Gather& gather) {
    const double weight = weights.by_term[gather.term];
    const Ranks offset = gather.offset;
    if (far) {
      for (const Ranks link : gather.links) {
        const auto [i, j, k] = link + offset;
        out[i] += weight * x.entries[j] * y.entries[k];
      }
    } else {
      each_link(
          gather, [&](std::size_t, std::size_t j) { fetch_ahead(x.entries + j); },
          [&](std::size_t i, std::size_t j, int) { out[i] += weight * x.entries[j]; });
    }
  };
  stepper.each_block(step, 1, [&](const Block& block) {
    dispatch([&] {
      std::memset(out + block.first, 0, block.size * sizeof(double));
      for (const Gather& gather : block.gathers) add_term(gather);
      extremes.note(out + block.first, block.size);
    });
  });
  table->exponent = weights.exponent + x.exponent + y.exponent;
  table->top = checked_top(extremes);
  return table;
}

Rounded FloatTables::value(const Table& table, std::uint32_t rank) const {
  const Floats own(&table);
  return Rounded::of(own.entries[rank], own.exponent);
}

std::unique_ptr<Table> FloatTables::table_of(std::span<const Rounded> values) {
  auto table = std::make_unique<FloatTable>(pool, values.size());
  std::int64_t top = INT64_MIN, least = INT64_MAX;
  for (const Rounded value : values) {
    if (!value.is_zero()) top = std::max(top, value.top()), least = std::min(least, value.top());
  }
  if (least <= top && least - top < kLeastEntry) throw OutOfRange{};
  table->exponent = least <= top ? top : 0;
  for (std::size_t i = 0; i < values.size(); i++)
    table->entries<double>()[i] = values[i].over_power_of_two(table->exponent);
  return table;
}

std::unique_ptr<Table> FloatTables::unit() {
  auto table = std::make_unique<FloatTable>(pool, 1);
  *table->entries<double>() = 1;
  return table;
}

// A count's step rounds a term once for each of its terms, and a plain sum once for each reader.
bool FloatTables::affords_plain_sums(const Step& step, const Layout& layout) {
  if (step.children[1] >= 0) return false;
  const double more = std::max(0.0, step.most_readers(layout) - double(step.terms.size()));
  if (more > std::min(spare_roundings_, kMostSpareOfAStep)) return false;
  spare_roundings_ -= more;
  return true;
}

Derivatives FloatTables::reverse(const Step& step, const Table& own, const Table* near,
                                 const Table* far, Stepper& stepper) {
  const Floats outside(&own), x(near), y(far);
  const Scaled weights = weights_of(step, outside.top);
  const double x_scale = std::ldexp(1, -x.top), y_scale = std::ldexp(1, -y.top);
  const bool plain = affords_plain_sums(step, stepper.layout());
  Sums near_sums(pool, near ? near->states : 1, stepper, plain ? Sums::kPlain : Sums::kCompensated),
      far_sums(pool, far ? far->states : 1, stepper);
  const Sums::Adder add_near = near_sums.adder(), add_far = far_sums.adder();
  // By part and term: the sums of gathers, which have at most 1,024 links, and their losses. A
  // cache line lies between two parts.
  const std::size_t stride = step.terms.size() + 8;
  Sums by_term(pool, Stepper::kParts * stride, stepper);
  const Sums::Adder add_to_term = by_term.adder();
  const auto spread = [&](const Gather& gather) {
    const double weight = weights.by_term[gather.term];
    const Ranks offset = gather.offset;
    double sum = 0;
    for (const Ranks link : gather.links) {
      const auto [i, j, k] = link + offset;
      double derivative = weight * outside.entries[i];
      if (far) {
        add_far(k, derivative * (x.entries[j] * x_scale));
        derivative *= y.entries[k] * y_scale;
      }
      add_near(j, derivative);
      sum += derivative * x.entries[j];
    }
    return sum;
  };
  const auto spread_plainly = [&](const Gather& gather) {
    const double weight = weights.by_term[gather.term];
    double* __restrict const by_near = add_near.sums;
    double partial[kTogether / 2] = {};  // One sum would wait for its last addition.
    each_link(
        gather,
        [&](std::size_t i, std::size_t j) {
          fetch_ahead(outside.entries + i), fetch_ahead(x.entries + j), fetch_ahead(by_near + j);
        },
        [&](std::size_t i, std::size_t j, int place) {
          const double derivative = weight * outside.entries[i];
          by_near[j] += derivative;
          partial[place / 2] += derivative * x.entries[j];
        });
    return std::accumulate(std::begin(partial), std::end(partial), 0.0);
  };
  stepper.each_block_apart(step, 1, [&](const Block& block) {
    for (const Gather& gather : block.gathers)
      add_to_term(block.part * stride + gather.term,
                  plain ? spread_plainly(gather) : spread(gather));
  });
  const std::int64_t common = weights.exponent + outside.exponent;
  const std::int64_t near_exponent = common + y.exponent + y.top;
  for (std::size_t t = 0; t < step.terms.size(); t++) {
    double sum = 0;
    for (std::size_t i = t; i < Stepper::kParts * stride; i += stride)
      sum += add_to_term.sums[i] + add_to_term.lost[i];
    const Rounded total = Rounded::of(sum, near_exponent + x.exponent);
    for (const int literal : step.terms[t].literals) totals[literal] = totals[literal] + total;
  }
  Derivatives derivatives;
  if (near) derivatives[0] = near_sums.finished(near_exponent);
  if (far) derivatives[1] = far_sums.finished(common + x.exponent + x.top);
  return derivatives;
}

}  // namespace sharp2sat
