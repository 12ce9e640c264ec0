// Writes the circuit as an SCPOG proof, in the form that docs/proofs.md gives.
//
// A node stands for the clauses among some free variables. Those are clauses of the formula, which
// therefore implies the node outright. So each node gets a unit clause, its *lemma*, and a node
// that is met again costs one hint. That the root implies the formula is for the checker to see.
#include <cstdlib>
#include <optional>
#include <unordered_map>

#include "compilation/lemmas.hpp"

namespace sharp2sat {
namespace {

class ProofWriter final : public Writer {
 public:
  ProofWriter(int variables, std::span<const int> literals, Output& out, Watch& watch)
      : variables_(variables), out_(out), lemmas_(variables, literals, out, watch) {
    for (std::size_t i = 0; i < literals.size(); i += 2) {
      if (literals[i] && literals[i] == -literals[i + 1]) {
        tautologies_.try_emplace(std::abs(literals[i]) - 1);
      }
    }
  }

  void begin(std::span<const int> literals) override { lemmas_.prove_units(literals); }

  void no_model() override {
    out_.letter('r').zero_and_end_line();
    lemmas_.prove_empty_clause();
  }

  Node decision(const Branch& given_first, const Branch& given_second) override {
    std::vector<Node> children[2];
    const Branch first = with_tautologies(given_first, children[0]);
    const Branch second = with_tautologies(given_second, children[1]);
    if (is_one_literal(second)) return beside_literal(second.literals[0], first);
    if (is_one_literal(first)) return beside_literal(first.literals[0], second);
    const Definition one = product(first), other = product(second);
    const Definition sum = define('s', 2);
    out_.number(one.node).number(other.node);
    out_.number(one.of_argument(0)).number(other.of_argument(0)).zero_and_end_line();

    // The sum holds if the first branch's literal does.
    hints_.assign({sum.of_argument(0)});
    add_hints_for(first, one);
    const ClauseNumber half = lemmas_.begin_clause();
    out_.number(sum.node).literal(second.literals[0]);
    lemmas_.end_clause(hints_);

    hints_.assign({half, sum.of_argument(1)});
    add_hints_for(second, other);
    return asserted(sum);
  }

  Node only(const Branch& given) override {
    std::vector<Node> children;
    const Branch branch = with_tautologies(given, children);
    hints_.assign({lemmas_.unit(branch.literals[0])});
    const Definition node = product(branch);
    add_hints_for(branch, node);
    return asserted(node);
  }

  void root(const Branch& given) override {
    std::vector<Node> children;
    const Branch branch = with_tautologies(given, children);
    out_.letter('r').number(checked_number(variables_ + nodes + 1)).end_line();
    const Definition node = product(branch);
    // A product of nothing is asserted by its own definition.
    if (branch.literals.empty() && branch.children.empty()) return;
    hints_.clear();
    for (const int x : branch.literals) hints_.push_back(lemmas_.unit(x));
    for (const Node child : branch.children) hints_.push_back(child.lemma);
    hints_.push_back(node.clause);
    asserted(node);
  }

 private:
  // A node is defined by one long clause, and then by a binary one for each argument.
  struct Definition {
    std::uint32_t node;
    ClauseNumber clause;

    ClauseNumber of_argument(int index) const { return clause + 1 + index; }
  };

  static bool is_one_literal(const Branch& branch) {
    return branch.literals.size() == 1 && branch.children.empty();
  }

  // The verified checker accepts a clause (x or not x) only if x is never left free. So where it
  // would be, the branch gets that clause as a further child.
  Branch with_tautologies(const Branch& branch, std::vector<Node>& children) {
    if (tautologies_.empty()) return branch;
    children.assign(branch.children.begin(), branch.children.end());
    for (const int v : branch.free) {
      const auto found = tautologies_.find(v);
      if (found == tautologies_.end()) continue;
      const int holds[] = {2 * v + 1};
      if (!found->second) found->second = beside_literal(2 * v, {holds, {}, {}});
      children.push_back(*found->second);
    }
    return {branch.literals, children, {}};
  }

  Definition define(char kind, std::size_t arguments) {
    const Definition made{checked_number(variables_ + ++nodes), lemmas_.reserve(1 + arguments)};
    out_.number(made.clause).letter(kind).number(made.node);
    edges += arguments;
    return made;
  }

  Definition product(const Branch& branch) {
    const Definition made = define('p', branch.literals.size() + branch.children.size());
    for (const int x : branch.literals) out_.literal(x);
    for (const Node child : branch.children) out_.number(child.number);
    out_.zero_and_end_line();
    return made;
  }

  Node beside_literal(int literal, const Branch& branch) {
    const Definition other = product(branch), sum = define('s', 2);
    out_.literal(literal).number(other.node).number(other.of_argument(0)).zero_and_end_line();
    hints_.assign({sum.of_argument(0), sum.of_argument(1)});
    add_hints_for(branch, other);
    return asserted(sum);
  }

  // They lead from the branch's first literal and the product's negation to a conflict.
  void add_hints_for(const Branch& branch, Definition product) {
    lemmas_.add_propagation(branch.literals, hints_);
    for (const Node child : branch.children) hints_.push_back(child.lemma);
    hints_.push_back(product.clause);
  }

  Node asserted(Definition definition) {
    const ClauseNumber lemma = lemmas_.begin_clause();
    out_.number(definition.node);
    lemmas_.end_clause(hints_);
    return {definition.node, lemma};
  }

  int variables_;
  Output& out_;
  Lemmas lemmas_;
  std::vector<ClauseNumber> hints_;
  std::unordered_map<int, std::optional<Node>> tautologies_;  // By variable.
};

}  // namespace

std::unique_ptr<Writer> proof_writer(int variables, std::span<const int> literals, Output& out,
                                     Watch& watch) {
  return std::make_unique<ProofWriter>(variables, literals, out, watch);
}

}  // namespace sharp2sat
