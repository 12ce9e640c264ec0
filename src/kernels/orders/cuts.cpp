#include "orders/cuts.hpp"

#include <bit>

namespace sharp2sat {
namespace {

constexpr int kWordsPerStep = 8;  // Where whole rows are cleared or united.

void insert(std::uint64_t* set, int i) { set[i / 64] |= std::uint64_t(1) << i % 64; }

}  // namespace

void Cuts::fill_rows(int boundary, bool chains) {
  const int members = int(members_.size());
  forced_words_ = int(tokens_.size()) / 64 + 1, member_words_ = members / 64 + 1;
  width_ = forced_words_ + member_words_ * (1 + chains);
  rows_.assign(std::size_t(members) * width_, 0);
  steps += rows_.size() / kWordsPerStep;
  for (int i = 0; i < members; i++) {
    for (const int literal : {2 * members_[i], 2 * members_[i] + 1}) {
      for (const int next : implied_[literal]) {
        if (token_[next] >= 0 && i < boundary) insert(row(i), token_[next]);
        const int other = place_[variable_of(next)];
        if (other >= 0 && next & ~literal & 1) insert(row(i) + forced_words_, other);
      }
    }
    if (chains) insert(row(i) + forced_words_ + member_words_, i);
  }
  closed_.assign(members, !chains);
  for (int i = 0; i < boundary; i++) close(i, 0);
}

void Cuts::close(int member, unsigned depth) {
  constexpr unsigned kDeepest = 1000;  // The stack is safe, and a longer chain is merely cut.
  if (closed_[member] || depth > kDeepest) return;
  closed_[member] = true;
  for (const int next : implied_[2 * members_[member]]) {
    const int other = place_[variable_of(next)];
    if (next & 1 || other < 0) continue;
    close(other, depth + 1);
    for (int w = 0; w < width_; w++) row(member)[w] |= row(other)[w];
    steps += 1 + width_ / kWordsPerStep;
  }
}

// Keeps the candidates that may follow `chosen` (or -1), and lists one for each union they lead to.
std::size_t Cuts::narrow(int chosen) {
  const Word* const all = union_.data();
  const Word* const last = chosen < 0 ? nullptr : row(chosen);
  const Word* const banned = all + forced_words_;
  const bool chains = width_ > forced_words_ + member_words_;
  std::size_t kept = 0;
  distinct_.clear(), step_++;
  steps += candidates_.size() * (4 + forced_words_);
  for (const int i : candidates_) {
    Word clash = banned[i / 64] >> i % 64 & 1;
    const Word* const own = row(i);
    for (int w = 0; chains && w < member_words_; w++) {
      clash |= own[forced_words_ + member_words_ + w] & banned[w];
    }
    if (clash) continue;
    Word fresh = 0, still_needed = !last, hash = 0;
    for (int w = 0; w < forced_words_; w++) {
      fresh |= own[w] & ~all[w];
      if (last) still_needed |= last[w] & ~own[w];
      hash = mix(hash ^ (own[w] & ~all[w]));
    }
    if (!fresh || !still_needed) continue;
    candidates_[kept++] = i;
    std::size_t slot = hash;
    while (seen_[slot &= seen_.size() - 1].second == step_ && seen_[slot].first != hash) slot++;
    if (seen_[slot].second != step_) seen_[slot] = {hash, step_}, distinct_.push_back(i);
  }
  candidates_.resize(kept);
  return distinct_.size();
}

Cuts::Size Cuts::sample(int boundary, int samples, std::uint64_t seed) {
  const double hopeless = std::ldexp(samples + 1, kHopelessBits + 1);
  seen_.resize(std::max(seen_.size(), std::bit_ceil(4 * std::size_t(boundary) + 1)));
  Random random(seed);
  const auto share_free = [&](const Word* last) {
    const auto free = [&](int t) {
      return t < 0 || !((union_[t / 64] | last[t / 64]) >> t % 64 & 1);
    };
    return double(std::ranges::count_if(watched_, free)) / double(watched_.size());
  };
  double total = 0, free = samples;
  classes = 0;
  for (int round = 0; round < std::max(samples, 1); round++) {
    candidates_.resize(boundary);
    std::iota(candidates_.begin(), candidates_.end(), 0);
    union_.assign(width_, 0);
    double term = 1;
    for (int k = 1, chosen = -1; (total += term) < hopeless && narrow(chosen); k++) {
      if (k == 1) classes = distinct_.size();
      if (!samples) return {};
      term *= double(distinct_.size()) / k;
      // Where few states leave a variable free, the one that is chosen would seldom show it.
      const std::size_t shown =
          watched_.empty() ? 0 : std::min<std::size_t>(distinct_.size(), 4 + boundary / 32);
      for (std::size_t i = 0; i < shown; i++) {
        free += term * share_free(row(distinct_[i * distinct_.size() / shown])) / double(shown);
      }
      chosen = distinct_[random.below(std::uint32_t(distinct_.size()))];
      for (int w = 0; w < width_; w++) union_[w] |= row(chosen)[w];
    }
  }
  return {std::log2(total / std::max(samples, 1)), std::min(1.0, free / total)};
}

}  // namespace sharp2sat
