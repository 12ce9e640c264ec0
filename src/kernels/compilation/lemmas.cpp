#include "compilation/lemmas.hpp"

#include <algorithm>
#include <array>

#include "formula/components.hpp"

namespace sharp2sat {

Lemmas::Lemmas(int variables, std::span<const int> literals, Output& out, Watch& watch)
    : out_(out),
      watch_(watch),
      cnf_{variables, {}},
      last_number_(literals.size() / 2),
      units_(2 * std::size_t(variables)),
      marked_(units_.size()),
      cause_(units_.size()) {
  const auto internal = [](int x) { return x > 0 ? 2 * x - 1 : -2 * x - 2; };
  for (ClauseNumber number = 1; number <= last_number_; number++) {
    const int first = literals[2 * number - 2], second = literals[2 * number - 1];
    if (!first) {
      empty_input_ = number;
    } else if (first != -second) {
      cnf_.clauses.push_back({internal(first), internal(second)});
      numbers_.push_back(number);
    }
  }
  implied_ = Lists<Implication>(units_.size(), [&](auto add) {
    for (int i = 0; i < int(numbers_.size()); i++) {
      const auto [first, second] = cnf_.clauses[i];
      add(negation(first), {second, i});
      add(negation(second), {first, i});
    }
  });
  restated_.resize(numbers_.size());
}

// The file's clause may repeat a literal, which the verified checker then cannot propagate. So it
// is proven once more without repeats, when it is first needed.
ClauseNumber Lemmas::restated(int clause) {
  if (!restated_[clause]) {
    const auto [first, second] = cnf_.clauses[clause];
    restated_[clause] = begin_clause();
    out_.literal(first);
    if (second != first) out_.literal(second);
    end_clause(std::array{numbers_[clause]});
  }
  return restated_[clause];
}

ClauseNumber Lemmas::reserve(std::size_t clauses) {
  const ClauseNumber first = ClauseNumber(last_number_ + 1);
  last_number_ = checked_number(last_number_ + clauses);
  return first;
}

ClauseNumber Lemmas::begin_clause() {
  const ClauseNumber number = reserve(1);
  out_.number(number).letter('a');
  return number;
}

void Lemmas::end_clause(std::span<const ClauseNumber> hints) {
  out_.letter('0');
  for (const ClauseNumber hint : hints) out_.number(hint);
  out_.zero_and_end_line();
}

ClauseNumber Lemmas::unit(int literal) {
  if (!units_[literal]) {
    const std::vector<ClauseNumber> hints = path_to_conflict(negation(literal));
    const ClauseNumber number = begin_clause();
    out_.literal(literal);
    end_clause(hints);
    establish(literal, number);
  }
  return units_[literal];
}

// A literal comes before those that it implies, which then follow by propagation. In another order
// each link of a chain could take a proof as long as the chain.
void Lemmas::prove_units(std::span<const int> literals) {
  if (literals.empty()) return;
  establish_input_units();
  const std::vector<int> component = components();
  std::vector<int> sorted(literals.begin(), literals.end());
  std::ranges::stable_sort(sorted, {}, [&](int x) { return -component[x]; });
  for (const int literal : sorted) unit(literal);
}

// Some literal implies its negation and is implied by it. Once proven, it propagates to a conflict.
void Lemmas::prove_empty_clause() {
  if (empty_input_) return add_empty_clause(std::array{empty_input_});
  establish_input_units();
  const std::vector<int> component = components();
  for (int x = 0; x < implied_.size() && !refuted_; x += 2) {
    if (component[x] == component[negation(x)]) unit(x);
  }
  if (!refuted_) throw std::logic_error("the formula has a model");
}

void Lemmas::add_propagation(std::span<const int> literals, std::vector<ClauseNumber>& hints) {
  for (const int x : literals.subspan(1)) marked_[x] = true;
  queue_.assign(1, literals[0]);
  for (std::size_t i = 0; queue_.size() < literals.size(); i++) {
    if (i == queue_.size()) throw std::logic_error("a literal is not implied");
    for (const auto [next, clause] : implied_[queue_[i]]) {
      if (!marked_[next]) continue;
      marked_[next] = false;
      queue_.push_back(next);
      hints.push_back(restated(clause));
    }
  }
}

std::vector<int> Lemmas::components() const {
  return strong_components(cnf_.implications(), watch_);
}

// Breadth first, until both literals of a clause are false. Only their two paths become hints.
std::vector<ClauseNumber> Lemmas::path_to_conflict(int literal) {
  queue_.assign(1, literal);
  marked_[literal] = true;
  for (std::size_t i = 0; i < queue_.size(); i++) {
    watch_.tick(i);
    const int x = queue_[i];
    for (const auto [next, clause] : implied_[x]) {
      if (marked_[next] || units_[next]) continue;
      if (!marked_[negation(next)]) {
        marked_[next] = true;
        cause_[next] = {x, clause};
        queue_.push_back(next);
        continue;
      }
      for (const int end : {x, negation(next)}) {
        for (int y = end; y != literal; y = cause_[y].literal) marked_[y] = false;
      }
      std::vector<ClauseNumber> hints;
      for (const int y : queue_) {
        const bool on_a_path = !std::exchange(marked_[y], false);
        if (on_a_path) hints.push_back(restated(cause_[y].clause));
      }
      hints.push_back(restated(clause));
      return hints;
    }
  }
  throw std::logic_error("a literal does not fail");
}

// Gives a unit clause to all that the literal implies, or else proves the empty clause.
void Lemmas::establish(int literal, ClauseNumber clause) {
  if (units_[literal]) return;
  if (const ClauseNumber opposite = units_[negation(literal)]) {
    return add_empty_clause(std::array{opposite, clause});
  }
  units_[literal] = clause;
  queue_.assign(1, literal);
  for (std::size_t i = 0; i < queue_.size(); i++) {
    watch_.tick(i);
    const int x = queue_[i];
    for (const auto [next, own] : implied_[x]) {
      if (units_[next]) continue;
      const ClauseNumber reason = restated(own);
      if (next == negation(x)) return add_empty_clause(std::array{units_[x], reason});
      if (const ClauseNumber opposite = units_[negation(next)]) {
        return add_empty_clause(std::array{units_[x], opposite, reason});
      }
      units_[next] = begin_clause();
      out_.literal(next);
      end_clause(std::array{units_[x], reason});
      queue_.push_back(next);
    }
  }
}

void Lemmas::establish_input_units() {
  for (int i = 0; i < int(numbers_.size()) && !refuted_; i++) {
    const auto [first, second] = cnf_.clauses[i];
    if (first == second) establish(first, restated(i));
  }
}

void Lemmas::add_empty_clause(std::span<const ClauseNumber> hints) {
  begin_clause();
  end_clause(hints);
  refuted_ = true;
}

}  // namespace sharp2sat
