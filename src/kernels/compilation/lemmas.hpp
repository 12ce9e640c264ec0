// The steps of a proof that speak only of the user's clauses: what a literal implies, and which
// literals hold in every model.
#pragma once

#include "compilation/writers.hpp"

namespace sharp2sat {

using ClauseNumber = std::uint32_t;  // From 1.

class Lemmas {
 public:
  Lemmas(int variables, std::span<const int> literals, Output& out, Watch& watch);

  // The first of so many new numbers.
  ClauseNumber reserve(std::size_t clauses);
  // Begins the line of a new clause. Its literals follow, and then `end_clause`.
  ClauseNumber begin_clause();
  // The hints are clauses along which the negation of the new one propagates to a conflict.
  void end_clause(std::span<const ClauseNumber> hints);

  // The unit clause of a literal that holds in every model. It is proven if it is not known yet.
  ClauseNumber unit(int literal);
  void prove_units(std::span<const int> literals);
  void prove_empty_clause();

  // Appends the clauses by which the first literal propagates to all the others.
  void add_propagation(std::span<const int> literals, std::vector<ClauseNumber>& hints);

 private:
  struct Implication {
    int literal;
    int clause;  // Its place in `cnf_`.
  };

  ClauseNumber restated(int clause);
  std::vector<int> components() const;
  std::vector<ClauseNumber> path_to_conflict(int literal);
  void establish(int literal, ClauseNumber clause);
  void establish_input_units();
  void add_empty_clause(std::span<const ClauseNumber> hints);

  Output& out_;
  Watch& watch_;
  Cnf cnf_;  // Without empty clauses and tautologies. A unit repeats its literal.
  std::vector<ClauseNumber> numbers_;   // Of those clauses in the input.
  std::vector<ClauseNumber> restated_;  // Of their copies in the proof, or 0.
  Lists<Implication> implied_;
  ClauseNumber empty_input_ = 0;
  std::uint64_t last_number_;
  bool refuted_ = false;
  std::vector<ClauseNumber> units_;  // By literal, or 0.
  std::vector<char> marked_;         // By literal. All are clear between calls.
  std::vector<Implication> cause_;   // By literal: from which it was reached, and by which clause.
  std::vector<int> queue_;
};

}  // namespace sharp2sat
