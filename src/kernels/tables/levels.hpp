// Tables with a row of the best levels for each state.
#pragma once

#include "numbers/levels.hpp"
#include "tables/plain.hpp"

namespace sharp2sat {

template <class Level>
class LevelTables final : public Tables {
 public:
  LevelTables(std::vector<Level> weights, std::size_t levels, Pool& pool)
      : Tables(pool), weights_(std::move(weights)), levels_(levels) {}

  // A child that a step lacks reads as the single level 1.
  std::span<const Level> row(const Table* table, std::uint32_t rank) const {
    return table ? std::span<const Level>(table->entries<Level>() + rank * levels_, levels_)
                 : std::span(&one_, 1);
  }

  std::unique_ptr<Table> fill(const Step& step, std::uint64_t states, const Table* near,
                              const Table* far, Stepper& stepper) override {
    auto table = std::make_unique<TableOf<Level>>(pool, states * levels_, false);
    std::vector<Level> by_term(step.terms.size(), 1);
    for (std::size_t t = 0; t < by_term.size(); t++) {
      for (const int literal : step.terms[t].literals) by_term[t] = by_term[t] * weights_[literal];
    }
    stepper.each_block(step, 2 * levels_, [&](const Block& block) {
      std::fill_n(table->data() + block.first * levels_, block.size * levels_, Level());
      for (const Gather& gather : block.gathers) {
        for (const Ranks link : gather.links) {
          const auto [i, j, k] = link + gather.offset;
          // The far row is mostly the single level 1, so it makes the shorter outer loop.
          add_levels<Level>({table->data() + i * levels_, levels_}, by_term[gather.term],
                            row(far, k), row(near, j));
        }
      }
    });
    return table;
  }

 private:
  std::vector<Level> weights_;
  std::size_t levels_;
  Level one_ = 1;
};

}  // namespace sharp2sat
