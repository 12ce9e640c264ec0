#include "tables/lanes.hpp"

#include "numbers/lanes.hpp"

namespace sharp2sat {

std::vector<LaneTables::Lanes> LaneTables::weights_of(const Step& step) const {
  std::vector<Lanes> by_term(step.terms.size(), weights_.one);
  with_lanes(weights_.primes, weights_.inverses, [&](const auto& ring) {
    for (std::size_t t = 0; t < by_term.size(); t++) {
      for (const int literal : step.terms[t].literals) {
        ring.multiply(by_term[t].data(), by_term[t].data(), weights_[literal].data());
      }
    }
  });
  return by_term;
}

// A child that a step lacks reads as a table with the single entry 1.
const std::uint32_t* LaneTables::entries_of(const Table* table) const {
  return table ? table->entries<std::uint32_t>() : weights_.one.data();
}

std::unique_ptr<Table> LaneTables::fill(const Step& step, std::uint64_t states, const Table* near,
                                        const Table* far, Stepper& stepper) {
  const std::size_t width = weights_.width();
  auto table = std::make_unique<Table>(pool, states, width * sizeof(std::uint32_t));
  std::uint32_t* const out = table->entries<std::uint32_t>();
  const std::uint32_t *x = entries_of(near), *y = entries_of(far);
  const std::vector<Lanes> weights = weights_of(step);
  const std::size_t at_once = (std::uint64_t(1) << 33) / std::ranges::max(weights_.primes);
  // The processor foresees the later part of a long row by itself, but not where rows begin.
  constexpr std::size_t kStatesAhead = 2, kLanesPerLine = 16, kMostFetched = 64;
  const std::size_t fetched = std::min(width, kMostFetched);
  // Each state's terms are listed first, so that its row is reduced and written only once.
  stepper.each_block(step, width / kLanes, [&](const Block& block) {
    const std::size_t most = block.gathers.size();
    const auto terms = std::make_unique_for_overwrite<RowTerm[]>(block.size * most);
    std::vector<std::uint32_t> counts(block.size);
    for (const Gather& gather : block.gathers) {
      for (const Ranks link : gather.links) {
        const auto [i, j, k] = link + gather.offset;
        const std::size_t state = i - block.first;
        terms[state * most + counts[state]++] = {x + j * width, y + (far ? k * width : 0),
                                                 weights[gather.term].data()};
      }
    }
    with_lanes(weights_.primes, weights_.inverses, [&](const auto& ring) {
      for (std::size_t state = 0; state < block.size; state++) {
        std::uint32_t* const sum = out + (block.first + state) * width;
        if (const std::size_t later = state + kStatesAhead; later < block.size) {
          for (const RowTerm& term : std::span(terms.get() + later * most, counts[later])) {
            for (std::size_t i = 0; i < fetched; i += kLanesPerLine)
              __builtin_prefetch(term.near + i);
          }
        }
        std::size_t done = 0;
        do {
          const std::span own(terms.get() + state * most + done,
                              std::min(counts[state] - done, at_once));
          far ? ring.template sum_of<true>(sum, own, done > 0)
              : ring.template sum_of<false>(sum, own, done > 0);
        } while ((done += at_once) < counts[state]);
      }
    });
  });
  return table;
}

std::unique_ptr<Table> LaneTables::cleared(const Table* like) {
  auto table = std::make_unique<Table>(pool, like ? like->states : 1,
                                       weights_.width() * sizeof(std::uint32_t));
  std::ranges::fill(table->bytes(), 0);
  return table;
}

std::unique_ptr<Table> LaneTables::unit() {
  totals.assign(weights_.literals(), Lanes(weights_.width()));
  auto table = cleared(nullptr);
  std::ranges::copy(weights_.one, table->entries<std::uint32_t>());
  return table;
}

Derivatives LaneTables::reverse(const Step& step, const Table& own, const Table* near,
                                const Table* far, Stepper& stepper) {
  const std::size_t width = weights_.width();
  Derivatives derivatives{cleared(near), cleared(far)};
  std::uint32_t *dx = derivatives[0]->entries<std::uint32_t>(),
                *dy = derivatives[1]->entries<std::uint32_t>();
  const std::uint32_t *outside = entries_of(&own), *x = entries_of(near), *y = entries_of(far);
  const std::vector<Lanes> weights = weights_of(step);
  std::vector<std::vector<Lanes>> sums(Stepper::kParts);  // By part and term.
  const auto spread = [&](const Block& block) {
    std::vector<Lanes>& by_term = sums[block.part];
    if (by_term.empty()) by_term.assign(weights.size(), Lanes(width));
    with_lanes(weights_.primes, weights_.inverses, [&](const auto& ring) {
      for (const Gather& gather : block.gathers) {
        std::uint32_t* const sum = by_term[gather.term].data();
        for (const Ranks link : gather.links) {
          const auto [i, j, k] = link + gather.offset;
          const RowTerm term{x + j * width, far ? y + k * width : nullptr,
                             weights[gather.term].data()};
          ring.spread(outside + i * width, term, dx + j * width, far ? dy + k * width : nullptr,
                      sum);
        }
      }
    });
  };
  stepper.each_block_apart(step, width / kLanes, spread);
  with_lanes(weights_.primes, weights_.inverses, [&](const auto& ring) {
    for (const std::vector<Lanes>& by_term : sums) {
      for (std::size_t t = 0; t < by_term.size(); t++) {
        for (const int literal : step.terms[t].literals)
          ring.add(totals[literal].data(), by_term[t].data());
      }
    }
  });
  return derivatives;
}

}  // namespace sharp2sat
