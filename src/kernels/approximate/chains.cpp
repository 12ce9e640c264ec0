#include "approximate/chains.hpp"

#include <cstring>

#include "runtime/dispatch.hpp"

namespace sharp2sat {
namespace {

// The probability of going away, times 2^64.
std::uint64_t threshold_of(double odds) {
  return std::uint64_t(std::min(odds / (1 + odds), 1 - 0x1p-53) * 0x1p64);
}

}  // namespace

Moves::Moves(const Field& field, Home given)
    : home(std::move(given)), variables(field.variables()) {
  std::iota(variables.begin(), variables.end(), 0);
  std::ranges::stable_sort(variables, {}, [&](int v) { return home.odds[v]; });
  const int size = field.variables();
  std::vector<int> places(size);
  for (int place = 0; place < size; place++) {
    places[variables[place]] = place;
    const double odds = home.odds[variables[place]];
    if (groups.empty() || groups.back().odds != odds) groups.push_back({place, place, odds});
    groups.back().end++;
  }

  const auto is_away = [&](int x) { return x != home.model.literals[variable_of(x)]; };
  const auto implications = [&](bool from_away, bool to_away) {
    return Graph(size, [&](auto add) {
      for (int x = 0; x < 2 * size; x++) {
        if (is_away(x) != from_away) continue;
        for (const int y : field.implied[x]) {
          if (is_away(y) == to_away) add(places[variable_of(x)], places[variable_of(y)]);
        }
      }
    });
  };
  // The home is a model, so nothing at home implies something away.
  excluded = implications(true, false);
  needed = implications(true, true);
  needing = implications(false, false);
}

Chains::Chains(const Moves& moves, std::uint64_t seed)
    : moves_(moves), dice_{}, away_(moves.variables.size()), free_(away_), sent_(away_) {
  Random random(seed);
  for (int word = 0; word < kWords; word++) {
    dice_.a[word] = random.word();
    dice_.b[word] = random.word();
    dice_.c[word] = random.word();
  }
}

inline Chains::Vector Chains::Dice::next() {
  const Vector result = a + b + counter;
  counter += 1;
  a = b ^ b >> 11;
  b = c + (c << 3);
  c = (c << 24 | c >> 40) + result;
  return result;
}

// A bit stops at the threshold's i-th binary digit with probability 2^-i, and takes that digit.
inline Chains::Vector Chains::Dice::some_of(Vector undecided, std::uint64_t threshold) {
  constexpr int kDigitsPerTest = 4;
  Vector chosen{};
  do {
    for (int i = 0; i < kDigitsPerTest; i++, threshold <<= 1) {
      const Vector stopping = next();
      const std::uint64_t digit_everywhere = std::int64_t(threshold) >> 63;
      chosen |= undecided & stopping & digit_everywhere;
      undecided &= ~stopping;
    }
  } while (threshold && (undecided[0] | undecided[1] | undecided[2] | undecided[3]));
  return chosen;
}

void Chains::start_from(int chain, const Model& model) {
  const std::uint64_t bit = std::uint64_t(1) << chain % 64;
  for (std::size_t place = 0; place < away_.size(); place++) {
    const int v = moves_.variables[place];
    if (model.literals[v] != moves_.home.model.literals[v]) away_[place].words[chain / 64] |= bit;
  }
}

Model Chains::model(int chain) const {
  Model found = moves_.home.model;
  for (std::size_t place = 0; place < away_.size(); place++) {
    int& literal = found.literals[moves_.variables[place]];
    if (away_[place].words[chain / 64] >> chain % 64 & 1) literal = negation(literal);
  }
  return found;
}

void Chains::scatter(double level) {
  for (const Moves::Group& group : moves_.groups) {
    const std::uint64_t threshold = threshold_of(std::exp(level) * group.odds);
    for (int place = group.begin; place < group.end; place++) {
      away_[place].words = dice_.some_of(~Vector{}, threshold);
    }
  }
}

std::array<bool, Chains::kCount> Chains::are_models() const {
  Vector broken{};
  for (std::size_t place = 0; place < away_.size(); place++) {
    for (const int other : moves_.excluded[place])
      broken |= away_[place].words & away_[other].words;
    for (const int other : moves_.needed[place]) broken |= away_[place].words & ~away_[other].words;
  }
  std::array<bool, kCount> found;
  for (int chain = 0; chain < kCount; chain++)
    found[chain] = !(broken[chain / 64] >> chain % 64 & 1);
  return found;
}

template <bool kBackwards>
void Chains::sweep_in(double level) {
  const double factor = std::exp(level);
  dispatch([&] {
    Dice dice = dice_;  // A copy stays in registers.
    Bits* const away = away_.data();
    const auto update = [&](int place, std::uint64_t threshold) {
      Vector kept_home{}, kept_away{};
      for (const int other : moves_.excluded[place]) kept_home |= away[other].words;
      for (const int other : moves_.needed[place]) kept_home |= ~away[other].words;
      for (const int other : moves_.needing[place]) kept_away |= away[other].words;
      const Vector free = ~(kept_home | kept_away), chosen = dice.some_of(free, threshold);
      free_[place].words = free;
      sent_[place].words = kBackwards ? free & away[place].words : chosen;
      away[place].words = kept_away | chosen;
    };
    const std::size_t groups = moves_.groups.size();
    for (std::size_t g = 0; g < groups; g++) {
      const auto [begin, end, odds] = moves_.groups[kBackwards ? groups - 1 - g : g];
      const std::uint64_t threshold = threshold_of(factor * odds);
      for (int i = 0; i < end - begin; i++) update(kBackwards ? end - 1 - i : begin + i, threshold);
    }
    dice_ = dice;
  });
}

void Chains::sweep(double level) { sweep_in<false>(level); }
void Chains::sweep_backwards(double level) { sweep_in<true>(level); }

// The bits are first added up in bytes. Byte j of tally i belongs to chain 8 j + i.
void Chains::add_bits(std::span<const Bits> items, double factor, ByChain& sums) {
  constexpr std::size_t kFullByte = 255;
  constexpr std::uint64_t kLowestBits = 0x0101010101010101;
  dispatch([&] {
    for (std::size_t start = 0; start < items.size(); start += kFullByte) {
      Vector tallies[8]{};
      for (const Bits& item : items.subspan(start, std::min(kFullByte, items.size() - start))) {
        for (int i = 0; i < 8; i++) tallies[i] += item.words >> i & kLowestBits;
      }
      std::uint8_t bytes[8][kCount / 8];
      std::memcpy(bytes, tallies, sizeof bytes);
      for (int j = 0; j < kCount / 8; j++) {
        for (int i = 0; i < 8; i++) sums[8 * j + i] += factor * bytes[i][j];
      }
    }
  });
}

void Chains::add_away(double factor, ByChain& sums) const { add_bits(away_, factor, sums); }
void Chains::add_sent(double factor, ByChain& sums) const { add_bits(sent_, factor, sums); }

void Chains::add_free(const Moves::Group& group, double factor, ByChain& sums) const {
  add_bits(std::span(free_).subspan(group.begin, group.end - group.begin), factor, sums);
}

}  // namespace sharp2sat
