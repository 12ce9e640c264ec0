#include "formula/simplify.hpp"

#include <algorithm>
#include <climits>
#include <cstdlib>

#include "formula/components.hpp"

namespace sharp2sat {
namespace {

class Simplifier {
 public:
  explicit Simplifier(Watch& watch) : watch_(watch) {}

  std::optional<Simplified> run(int variables, std::span<const int> literals, std::int64_t effort) {
    if (!load(variables, literals)) return std::nullopt;
    bring_neighbours_together();
    if (!merge_equivalent()) return std::nullopt;
    index_clauses();
    for (const auto [first, second] : cnf().clauses) {
      if (first == second) assign(first);
    }
    probe_all(effort);
    drop_settled();
    return std::move(result_);
  }

 private:
  struct Implication {
    int literal, clause;
  };

  Cnf& cnf() { return result_.cnf; }
  bool assigned(int literal) const { return holds_[literal] || holds_[negation(literal)]; }

  bool load(int variables, std::span<const int> literals) {
    result_.images.assign(variables, kUnused);
    const auto internal = [&](int literal) {
      int& image = result_.images[std::abs(literal) - 1];
      if (image == kUnused) image = 2 * cnf().variables++ + 1;
      return image ^ (literal < 0);
    };
    cnf().clauses.reserve(literals.size() / 2);
    for (std::size_t i = 0; i < literals.size(); i += 2) {
      if (!literals[i]) return false;
      cnf().clauses.push_back({internal(literals[i]), internal(literals[i + 1])});
    }
    result_.unused = variables - cnf().variables;
    return true;
  }

  // Applies a map from literals to literals. Clauses that become true are dropped.
  void rename(const std::vector<int>& renamed, int variables) {
    for (int& image : result_.images) {
      if (image >= 0) image = renamed[image];
    }
    for (auto& [first, second] : cnf().clauses) first = renamed[first], second = renamed[second];
    std::erase_if(cnf().clauses, [](Clause c) {
      return c.first == kTrue || c.second == kTrue || c.first == negation(c.second);
    });
    cnf().variables = variables;
  }

  // Numbers the variables breadth first. On a large shuffled formula every later pass would
  // otherwise wait for memory at each clause.
  void bring_neighbours_together() {
    const Graph implied = cnf().implications();
    std::vector<int> renamed(implied.size(), -1), queue;
    const auto reach = [&](int v) {
      if (renamed[2 * v] >= 0) return;
      renamed[2 * v] = 2 * int(queue.size()), renamed[2 * v + 1] = 2 * int(queue.size()) + 1;
      queue.push_back(v);
    };
    cnf().clauses.clear();
    for (int done = 0, root = 0; done < cnf().variables; done++) {
      watch_.tick(done);
      while (done == int(queue.size())) reach(root++);
      for (const int literal : {2 * queue[done], 2 * queue[done] + 1}) {
        for (const int next : implied[literal]) {
          reach(variable_of(next));
          if (variable_of(renamed[next]) < done) continue;
          cnf().clauses.push_back({negation(renamed[literal]), renamed[next]});
        }
      }
    }
    for (int& image : result_.images) {
      if (image >= 0) image = renamed[image];
    }
  }

  // Afterwards the implications are acyclic, and odd literals form a model.
  bool merge_equivalent() {
    const std::vector<int> component = strong_components(cnf().implications(), watch_);
    std::vector<int> literal_of(component.size(), -1), renamed(component.size());
    int variables = 0;
    for (int literal = 0; literal < int(component.size()); literal++) {
      const int own = component[literal], opposite = component[negation(literal)];
      if (own == opposite) return false;
      if (literal_of[own] < 0) {
        literal_of[own] = 2 * variables++ + (own < opposite);
        literal_of[opposite] = negation(literal_of[own]);
      }
      renamed[literal] = literal_of[own];
    }
    std::erase(literal_of, -1);
    sinks_first_ = std::move(literal_of);
    rename(renamed, variables);
    return true;
  }

  void index_clauses() {
    const auto& clauses = cnf().clauses;
    implied_ = Lists<Implication>(2 * std::size_t(cnf().variables), [&](auto add) {
      for (int i = 0; i < int(clauses.size()); i++) {
        add(negation(clauses[i].first), {clauses[i].second, i});
        add(negation(clauses[i].second), {clauses[i].first, i});
      }
    });
    holds_.assign(implied_.size(), false);
    redundant_.assign(clauses.size(), false);
    skipped_.assign(implied_.size(), 0);
    reached_from_.assign(implied_.size(), -1);
    for (int literal = 0; literal < implied_.size(); literal++) {
      watch_.tick(literal);
      int last = INT_MAX;
      for (const auto [other, clause] : implied_[literal]) {
        // A unit is listed twice in a row. Of a repeated clause both literals keep the first copy.
        if (reached_from_[other] == literal && clause != last) redundant_[clause] = true;
        reached_from_[other] = literal, last = clause;
      }
    }
    reached_from_.assign(implied_.size(), -1);
  }

  // Only literals that hold in every model are assigned, so there is no conflict.
  void assign(int literal) {
    for (queue_.assign(1, literal); !queue_.empty();) {
      const int next = queue_.back();
      queue_.pop_back();
      if (holds_[next]) continue;
      holds_[next] = true;
      for (const auto [other, clause] : implied_[next]) queue_.push_back(other);
    }
  }

  void probe_all(std::int64_t effort) {
    std::size_t probes = 0;
    for (const int literal : sinks_first_) {
      if (effort <= 0) return;
      watch_.tick(probes++);
      if (!assigned(literal)) effort -= probe(literal);
    }
  }

  // Marks what `literal` implies in two steps or more, and returns the work done. A clause that
  // leads straight to a marked literal is implied by clauses of shorter topological span, so all
  // such clauses can go together.
  std::int64_t probe(int literal) {
    std::int64_t work = 0;
    queue_.clear();
    for (const auto [other, clause] : implied_[literal]) {
      if (!redundant_[clause] && !holds_[other]) queue_.push_back(other);
    }
    for (std::size_t i = 0; i < queue_.size(); i++) {
      const auto all = implied_[queue_[i]], needed = all.first(all.size() - skipped_[queue_[i]]);
      work += needed.size();
      for (const auto [other, clause] : needed) {
        if (holds_[other] || reached_from_[other] == literal) continue;
        reached_from_[other] = literal;
        queue_.push_back(other);
      }
    }
    if (reached_from_[negation(literal)] == literal) {
      assign(negation(literal));
    } else if (work) {
      for (const auto [other, clause] : implied_[literal]) {
        if (reached_from_[other] == literal) redundant_[clause] = true;
      }
      const auto is_needed = [&](Implication i) { return !redundant_[i.clause]; };
      skipped_[literal] = int(std::ranges::partition(implied_.editable(literal), is_needed).size());
    }
    return work;
  }

  void drop_settled() {
    auto& clauses = cnf().clauses;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < clauses.size(); i++) {
      if (!redundant_[i]) clauses[kept++] = clauses[i];
    }
    clauses.resize(kept);
    std::vector<int> renamed(holds_.size());
    int variables = 0;
    for (int literal = 1; literal < int(holds_.size()); literal += 2) {
      renamed[literal] = holds_[literal] ? kTrue : 2 * variables++ + 1;
      renamed[negation(literal)] = negation(renamed[literal]);
    }
    rename(renamed, variables);
  }

  Watch& watch_;
  Simplified result_;
  Lists<Implication> implied_;
  std::vector<int> sinks_first_, reached_from_, queue_;
  std::vector<int> skipped_;  // By literal: the redundant implications at the end of its list.
  std::vector<char> holds_, redundant_;
};

}  // namespace

std::optional<Simplified> simplify(int variables, std::span<const int> literals,
                                   std::int64_t effort, Watch& watch) {
  return Simplifier(watch).run(variables, literals, effort);
}

}  // namespace sharp2sat
