#include "symmetry/classes.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "formula/propagator.hpp"
#include "runtime/memory.hpp"
#include "runtime/random.hpp"

namespace sharp2sat {
namespace {

using State = unsigned __int128;  // A bit for each variable of the block.

State bit(int place) { return State(1) << place; }

int size_of(State state) {
  return std::popcount(std::uint64_t(state)) + std::popcount(std::uint64_t(state >> 64));
}

int lowest(State state) {
  const auto low = std::uint64_t(state), high = std::uint64_t(state >> 64);
  return low ? std::countr_zero(low) : 64 + std::countr_zero(high);
}

std::vector<int> places_in(std::span<const int> block, int variables) {
  std::vector<int> place_of(variables, -1);
  for (std::size_t i = 0; i < block.size(); i++) place_of.at(block[i]) = int(i);
  return place_of;
}

void append_cube(std::span<const int> block, State state, std::vector<int>& cubes) {
  for (std::size_t i = 0; i < block.size(); i++)
    cubes.push_back(2 * block[i] + int(state >> i & 1));
}

// Moves the bits of a state a byte at a time.
class Permutation {
 public:
  Permutation(std::span<const int> block, std::span<const int> place_of, std::span<const int> image)
      : tables_((block.size() + 7) / 8) {
    State reached = 0;
    for (std::size_t i = 0; i < block.size(); i++) {
      const int target = image[2 * block[i]], place = place_of[variable_of(target)];
      if (place < 0 || reached & bit(place)) throw std::invalid_argument("the block must be kept");
      reached |= bit(place);
      if (target & 1) flips_ |= bit(place);
      for (int byte = 0; byte < 256; byte++) {
        if (byte >> i % 8 & 1) tables_[i / 8][byte] |= bit(place);
      }
    }
  }

  State operator()(State state) const {
    State moved = flips_;
    for (const auto& table : tables_) moved ^= table[std::uint8_t(state)], state >>= 8;
    return moved;
  }

 private:
  std::vector<std::array<State, 256>> tables_;
  State flips_ = 0;
};

// A bit for each conceivable state where that is smaller, and else a hash table.
class StateSet {
 public:
  StateSet(std::size_t most, std::size_t block) {
    const std::size_t slots = std::bit_ceil(most + most / 2 + 1);
    direct_ = block < 40 && std::size_t(1) << block <= 128 * slots;
    slots_.resize(direct_ ? (std::size_t(1) << block) / 128 + 1 : slots);
  }

  void prefetch(State state) const { __builtin_prefetch(&slots_[slot(state)]); }

  bool insert(State state) {
    std::size_t i = slot(state);
    if (direct_) {
      const State own = bit(int(state % 128));
      return !(std::exchange(slots_[i], slots_[i] | own) & own);
    }
    for (; slots_[i]; i = (i + 1) & (slots_.size() - 1)) {
      if (slots_[i] == ~state) return false;
    }
    slots_[i] = ~state;
    return true;
  }

 private:
  std::size_t slot(State state) const {
    if (direct_) return std::size_t(state / 128);
    return mix(mix(std::uint64_t(state)) + std::uint64_t(state >> 64)) & (slots_.size() - 1);
  }

  bool direct_;
  HugeVector<State> slots_;  // The hash table holds complements, so that 0 is free.
};

class States {
 public:
  States(const Cnf& cnf, std::span<const int> block, std::span<const int> place_of)
      : all_(bit(int(block.size())) - 1) {
    const Graph implied = cnf.implications();
    Propagator propagator(implied);
    for (std::size_t x = 0; x < 2 * block.size(); x++) {
      Forced& forced = forced_.emplace_back();
      for (const int y : propagator.closure(2 * block[x / 2] + x % 2, [](int) { return true; })) {
        const int place = place_of[variable_of(y)];
        forced.reach++;
        if (place >= 0) forced.settled |= bit(place), forced.values |= (y & 1) * bit(place);
      }
      forced.fails = propagator.failed();
    }
  }

  // Stops, with false, when `visit` returns false.
  template <class Visit>
  bool each(Visit visit) const {
    return each(all_, 0, visit);
  }

  // Knuth's estimate of their number, from one random descent, and where that ends. Each variable
  // that a value settles makes it less likely, by so many `bits`.
  std::pair<double, State> sampled(double bits, Random& random) const {
    double states = 1;
    State end = 0;
    for (State free = all_; free;) {
      const Forced* values = &forced_[2 * lowest(free)];
      const int lead = size_of(free & values[1].settled) - size_of(free & values[0].settled);
      double chance = 1 / (1 + std::exp2(bits * lead));  // Of the value 1.
      if (values[0].fails || values[1].fails) chance = values[0].fails;
      const bool value = random.unit() < chance;
      if (values[value].fails) return {0, 0};
      states /= value ? chance : 1 - chance;
      free &= ~values[value].settled, end |= values[value].values;
    }
    return {states, end};
  }

  // The assignment that always takes the value with fewer consequences in the whole formula.
  State mildest() const {
    State end = 0;
    for (State free = all_; free;) {
      const Forced* values = &forced_[2 * lowest(free)];
      const Forced& forced = values[std::pair(values[1].fails, values[1].reach) <
                                    std::pair(values[0].fails, values[0].reach)];
      free &= ~forced.settled, end |= forced.values;
    }
    return end;
  }

 private:
  struct Forced {
    State settled = 0, values = 0;
    int reach = 0;
    bool fails = false;
  };

  // A free variable cannot contradict the settled ones, or they would have settled it.
  template <class Visit>
  bool each(State free, State values, Visit& visit) const {
    if (!free) return visit(values);
    const int place = lowest(free);
    for (const int value : {0, 1}) {
      const Forced& forced = forced_[2 * place + value];
      if (!forced.fails && !each(free & ~forced.settled, values | forced.values, visit)) {
        return false;
      }
    }
    return true;
  }

  State all_;
  std::vector<Forced> forced_;
};

}  // namespace

Survey survey_block(const Cnf& cnf, std::span<const int> block, int samples) {
  const States states(cnf, block, places_in(block, cnf.variables));
  Random random(0);
  std::vector<std::pair<double, State>> descents;
  double bits = 0.3, sum = 0, passed = 0;
  for (const std::size_t number : {20, 120}) {
    descents.clear(), sum = 0;
    while (descents.size() < number)
      sum += descents.emplace_back(states.sampled(bits, random)).first;
    bits = std::min(1.0, std::log2(1 + sum / double(number)) / double(block.size()));
  }
  Survey survey{sum / double(descents.size()), {}};
  append_cube(block, states.mildest(), survey.cubes);
  int drawn = 0;
  for (const auto& [weight, state] : descents) {
    for (passed += weight; (drawn + 0.5) * sum < passed * samples; drawn++) {
      append_cube(block, state, survey.cubes);
    }
  }
  return survey;
}

std::optional<Classes> classes_of(const Cnf& cnf, std::span<const int> block,
                                  std::span<const std::span<const int>> generators,
                                  std::size_t most_states, std::size_t most_classes, Watch& watch) {
  const std::vector<int> place_of = places_in(block, cnf.variables);
  std::vector<Permutation> moves;
  for (const auto image : generators) moves.emplace_back(block, place_of, image);

  const States states(cnf, block, place_of);
  std::size_t count = 0, reached = 0;
  if (!states.each([&](State) { return watch.tick(count), ++count <= most_states; })) return {};
  StateSet seen(count + 1, block.size());
  Classes classes;
  std::vector<State> orbit, moved(moves.size());
  const bool whole = states.each([&](State first) {
    if (!seen.insert(first)) return true;
    orbit.assign(1, first);
    for (std::size_t i = 0; i < orbit.size(); i++) {
      watch.tick(reached++);
      for (std::size_t g = 0; g < moves.size(); g++) seen.prefetch(moved[g] = moves[g](orbit[i]));
      for (const State state : moved) {
        if (!seen.insert(state)) continue;
        orbit.push_back(state);
        if (reached - i - 1 + orbit.size() > count) throw std::invalid_argument("no automorphism");
      }
    }
    append_cube(block, first, classes.cubes);
    classes.multiples.push_back(int(orbit.size()));
    return classes.multiples.size() <= most_classes;
  });
  if (!whole) return {};
  return classes;
}

}  // namespace sharp2sat
