#include "approximate/ensemble.hpp"

#include "approximate/probes.hpp"
#include "runtime/team.hpp"

namespace sharp2sat {
namespace {

constexpr std::size_t kProbes = 10;  // Two of each kind of probe.
constexpr std::uint64_t kLowestBits = 0x0101010101010101;
constexpr std::uint32_t kFullByte = 255;

// Each of the lanes with this probability. They compare random binary digits with its own.
std::uint64_t some_of(std::uint64_t undecided, double probability, Random& random) {
  std::uint64_t chosen = 0;
  while (undecided && probability > 0) {
    const std::uint64_t digits = random.word();
    probability *= 2;
    if (probability >= 1) {
      probability -= 1;
      chosen |= undecided & ~digits;
      undecided &= digits;
    } else {
      undecided &= ~digits;
    }
  }
  return chosen;
}

}  // namespace

Ensemble::Word::Word(int variables, std::uint64_t seed)
    : random(seed), holds(2 * std::size_t(variables)), recent(variables), tallies(variables) {}

void Ensemble::Word::sweep(const Field& field) {
  const auto allowed = [&](int x) {
    std::uint64_t lanes = ~std::uint64_t(0);
    for (const int y : field.implied[x]) lanes &= holds[y];
    return lanes;
  };
  for (int v = 0; v < field.variables(); v++) {
    // The lighter literal's probability has all its digits, however small it is.
    const int x = field.weights[2 * v] < field.weights[2 * v + 1] ? 2 * v : 2 * v + 1;
    const double probability = field.weights[x] / (field.weights[x] + field.weights[negation(x)]);
    const std::uint64_t may_fail = allowed(negation(x));
    holds[x] = ~may_fail | some_of(allowed(x) & may_fail, probability, random);
    holds[negation(x)] = ~holds[x];
    const std::uint64_t is_true = holds[2 * v + 1];
    for (int bit = 0; bit < 8; bit++) recent[v][bit] += is_true >> bit & kLowestBits;
  }
  if (++sweeps % kFullByte == 0) carry();
}

void Ensemble::Word::carry() {
  for (std::size_t v = 0; v < recent.size(); v++) {
    for (int lane = 0; lane < kLanes; lane++) {
      tallies[v][lane] += recent[v][lane % 8] >> (lane - lane % 8) & kFullByte;
    }
    recent[v] = {};
  }
}

Ensemble::Ensemble(const Field& field, int words, std::uint64_t seed, Watch& watch)
    : field_(field) {
  Random random(seed);
  std::vector<Model> starts = probes(field, {}, kProbes, random, watch);
  starts.push_back(heaviest_model(field));
  for (int i = 0; i < words; i++, watch.check()) {
    Word& word = words_.emplace_back(field.variables(), random.word());
    for (int lane = 0; lane < kLanes; lane++) {
      for (const int x : starts[lane % starts.size()].literals)
        word.holds[x] |= std::uint64_t(1) << lane;
    }
  }
}

void Ensemble::sweep(int sweeps, int threads, Watch& watch) {
  const int between_checks = 1 + 10'000 / (field_.variables() + 1);
  Team(threads, watch).run(words_.size(), [&](std::size_t i) {
    for (int done = 1; done <= sweeps; done++) {
      words_[i].sweep(field_);
      if (done % between_checks == 0) watch.check();
    }
  });
}

void Ensemble::forget() {
  for (Word& word : words_) {
    word.recent.assign(word.recent.size(), {});
    word.tallies.assign(word.tallies.size(), {});
    word.sweeps = 0;
  }
}

std::vector<double> Ensemble::moments() {
  for (Word& word : words_) word.carry();
  std::vector<double> found, shares;
  for (int v = 0; v < field_.variables(); v++) {
    shares.clear();
    for (const Word& word : words_) {
      for (const std::uint32_t tally : word.tallies[v])
        shares.push_back(double(tally) / word.sweeps);
    }
    const double chains = double(shares.size());
    const double mean = std::accumulate(shares.begin(), shares.end(), 0.0) / chains;
    double squares = 0;
    for (const double share : shares) squares += (share - mean) * (share - mean);
    found.insert(found.end(), {mean, squares / (chains - 1)});
  }
  return found;
}

std::vector<char> Ensemble::models() const {
  std::vector<char> values;
  for (const Word& word : words_) {
    for (int lane = 0; lane < kLanes; lane++) {
      for (int v = 0; v < field_.variables(); v++)
        values.push_back(word.holds[2 * v + 1] >> lane & 1);
    }
  }
  return values;
}

}  // namespace sharp2sat
