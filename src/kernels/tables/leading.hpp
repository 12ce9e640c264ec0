// Tables with the leading coefficients of each state's polynomial: its best score, and the ties of
// that score and of the next few integers below it.
//
// Where scores are sizes, these are mostly the best levels too, and far quicker to find. Merging
// rows of levels takes branches that no processor can foresee. Here a block is filled in two
// rounds: the first finds each state's best score, and the second adds each term's ties at their
// distance.
#pragma once

#include "numbers/best.hpp"
#include "numbers/capped.hpp"
#include "tables/table.hpp"

namespace sharp2sat {

class LeadingTables final : public Tables {
 public:
  using Level = Best<AddedScore, Capped>;

  LeadingTables(std::vector<Level> weights, std::size_t coefficients, Pool& pool)
      : Tables(pool), weights_(std::move(weights)), width_(coefficients), one_(coefficients, 0) {
    one_[0] = 1;
  }

  // A score that no model has is among them too, with no ties.
  std::vector<Level> row(const Table* table, std::uint32_t rank) const {
    const auto [scores, ties] = rows_of(table);
    std::vector<Level> levels;
    for (std::size_t k = 0; k < width_; k++)
      levels.emplace_back(AddedScore{scores[rank] - std::int64_t(k)}, ties[rank * width_ + k]);
    return levels;
  }

  std::unique_ptr<Table> fill(const Step& step, std::uint64_t states, const Table* near,
                              const Table* far, Stepper& stepper) override {
    auto table = std::make_unique<Table>(pool, states, sizeof kNone + width_ * sizeof(Capped));
    std::vector<Level> by_term(step.terms.size(), 1);
    for (std::size_t t = 0; t < by_term.size(); t++) {
      for (const int literal : step.terms[t].literals) by_term[t] = by_term[t] * weights_[literal];
    }
    const Rows out = rows_of(table.get()), x = rows_of(near), y = rows_of(far);
    stepper.each_block(step, 1 + width_, [&](const Block& block) {
      std::fill_n(out.scores + block.first, block.size, kNone);
      std::fill_n(out.ties + block.first * width_, block.size * width_, 0);
      for (const Gather& gather : block.gathers)
        raise_scores(out, gather, by_term[gather.term], x, y);
      const auto close = std::make_unique_for_overwrite<Close[]>(block.size);
      for (const Gather& gather : block.gathers) {
        const Level& weight = by_term[gather.term];
        const std::span own(close.get(), find_close(close.get(), out, gather, weight, x, y));
        if (!far && weight.ties.is_one()) {
          add_ties(out, own, x);
        } else {
          add_products(out, own, weight.ties, x, y);
        }
      }
    });
    return table;
  }

 private:
  // The score of a state without models. It stays negative whatever scores are added, and two of
  // them do not overflow.
  static constexpr std::int64_t kNone = -(std::int64_t(1) << AddedScore::kBits);

  // A table has all its states' scores, and then all their ties.
  struct Rows {
    std::int64_t* scores;
    Capped* ties;
  };

  // A link whose best score is so little below its state's that some of its ties still count.
  struct Close {
    Ranks at;
    std::uint32_t distance;
  };

  // A child that a step lacks reads as the polynomial 1.
  Rows rows_of(const Table* table) const {
    if (!table) return {&zero_, one_.data()};
    std::int64_t* const scores = table->entries<std::int64_t>();
    return {scores, reinterpret_cast<Capped*>(scores + table->states)};
  }

  static void raise_scores(Rows out, const Gather& gather, const Level weight, Rows x, Rows y) {
    if (weight.is_zero()) return;
    const Ranks offset = gather.offset;
    for (const Ranks link : gather.links) {
      const auto [i, j, k] = link + offset;
      out.scores[i] = std::max(out.scores[i], weight.score.value + x.scores[j] + y.scores[k]);
    }
  }

  // Returns their number.
  std::size_t find_close(Close* close, Rows out, const Gather& gather, const Level weight, Rows x,
                         Rows y) const {
    if (weight.is_zero()) return 0;
    const Ranks offset = gather.offset;
    std::size_t found = 0;
    for (const Ranks link : gather.links) {
      const Ranks at = link + offset;
      const std::int64_t score = weight.score.value + x.scores[at.near] + y.scores[at.far];
      const std::uint64_t distance = std::uint64_t(out.scores[at.out]) - std::uint64_t(score);
      // Each is written, and only some are kept.
      close[found] = {at, std::uint32_t(distance)};
      found += distance < width_ ? 1 : 0;
    }
    return found;
  }

  void add_ties(Rows out, std::span<const Close> close, Rows x) const {
    const std::size_t width = width_;
    for (const auto [at, distance] : close) {
      Capped* const sum = out.ties + at.out * width + distance;
      const Capped* const near = x.ties + at.near * width;
      for (std::size_t a = 0; a < width - distance; a++) sum[a] = sum[a] + near[a];
    }
  }

  void add_products(Rows out, std::span<const Close> close, Capped weight, Rows x, Rows y) const {
    const std::size_t width = width_;
    for (const auto [at, distance] : close) {
      Capped* const sum = out.ties + at.out * width + distance;
      const Capped *near = x.ties + at.near * width, *far = y.ties + at.far * width;
      for (std::size_t a = 0; a < width - distance; a++) {
        const Capped partial = weight.is_one() ? near[a] : weight * near[a];
        for (std::size_t b = 0; a + b < width - distance; b++)
          sum[a + b] = sum[a + b] + partial * far[b];
      }
    }
  }

  std::vector<Level> weights_;
  std::size_t width_;
  mutable std::int64_t zero_ = 0;  // These two are only read.
  mutable std::vector<Capped> one_;
};

}  // namespace sharp2sat
