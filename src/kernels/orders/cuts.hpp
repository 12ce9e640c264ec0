// Estimates the states of a cut: the distinct sets of literals that one side forces on the other.
//
// Simplification leaves a model with every variable 1, so a state comes from setting some boundary
// variables to 0, and is the union of what each of them forces. Take them one at a time at random,
// never one that conflicts with an earlier one, adds nothing, or makes an earlier one needless. If
// the i-th choice is among a_i different unions, about a_1 ... a_k / k! states need k variables
// (Knuth's estimator). So twins, nested neighbourhoods and chains of implications count for as
// little as they do in the tables. The estimate only steers the planner.
#pragma once

#include <algorithm>
#include <cmath>

#include "formula/cnf.hpp"
#include "runtime/random.hpp"

namespace sharp2sat {

// No table of this many bits can be filled, even when its formula is divided into parts.
constexpr int kHopelessBits = 100;

class Cuts {
 public:
  explicit Cuts(const Graph& implied)
      : implied_(implied), place_(implied.size() / 2, -1), token_(implied.size(), -1) {}

  struct Size {
    double bits = 0;  // The logarithm of the states.
    double free = 1;  // The share of them that leave an upcoming variable free.
  };

  // `inside` tells the variables that are not yet assigned, and `upcoming` are the next of them.
  // Without samples, only the `classes` are found.
  template <class Inside>
  Size size(std::span<const int> boundary, Inside inside, std::span<const int> upcoming,
            int samples, std::uint64_t seed) {
    members_.assign(boundary.begin(), boundary.end());
    for (int i = 0; i < int(members_.size()); i++) place_[members_[i]] = i;
    bool chains = false;
    for (const int v : boundary) {
      for (const int literal : {2 * v, 2 * v + 1}) {
        steps += implied_[literal].size();
        for (const int next : implied_[literal]) {
          const int u = variable_of(next);
          if (inside(u)) {
            if (token_[next] < 0) token_[next] = int(tokens_.size()), tokens_.push_back(next);
          } else if (!((literal | next) & 1)) {
            // A chain may pass through one variable behind the boundary.
            chains = true;
            if (place_[u] < 0) place_[u] = int(members_.size()), members_.push_back(u);
          }
        }
      }
    }
    fill_rows(int(boundary.size()), chains);
    watched_.clear();
    for (const int v : upcoming) watched_.push_back(std::max(token_[2 * v], token_[2 * v + 1]));
    for (const int v : members_) place_[v] = -1;
    for (const int literal : tokens_) token_[literal] = -1;
    tokens_.clear();
    return sample(int(boundary.size()), samples, seed);
  }

  // Of the last cut: the different sets that single variables force. The states stay below two to
  // this power, however many more variables join these classes.
  std::size_t classes = 0;

  static constexpr std::uint64_t kWorkPerStep = 3;
  std::uint64_t steps = 0;  // Words and list entries read.

 private:
  using Word = std::uint64_t;

  Word* row(int member) { return rows_.data() + std::size_t(member) * width_; }
  void fill_rows(int boundary, bool chains);
  void close(int member, unsigned depth);
  Size sample(int boundary, int samples, std::uint64_t seed);
  std::size_t narrow(int chosen);

  const Graph& implied_;
  std::vector<int> place_, token_, members_, tokens_, watched_;
  // A member's row has three sets, for when it is 0: the literals that it forces inside, the
  // members that must then be 1, and if there are chains those that must be 0.
  std::vector<Word> rows_, union_;
  int forced_words_ = 0, member_words_ = 0, width_ = 0;
  std::vector<char> closed_;
  std::vector<int> candidates_, distinct_;
  std::vector<std::pair<Word, std::uint64_t>> seen_;  // A hash, and the step that saw it.
  std::uint64_t step_ = 0;
};

}  // namespace sharp2sat
