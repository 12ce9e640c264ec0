// Writers of a decision-DNNF, which get its nodes from the leaves up. Their literals and variables
// are those of the user's formula, counted from 0.
#pragma once

#include <memory>
#include <stdexcept>

#include "compilation/output.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

struct Node {
  std::uint32_t number;
  std::uint32_t lemma = 0;  // In a proof, the unit clause that asserts the node.
};

// A conjunction. No variable occurs in two of its parts.
struct Branch {
  std::span<const int> literals;  // Below a decision, the first implies the others.
  std::span<const Node> children;
  std::span<const int> free;  // Variables that may take either value.
};

class Writer {
 public:
  virtual ~Writer() = default;

  // One of these two comes first. The literals hold in every model.
  virtual void begin(std::span<const int> literals) = 0;
  virtual void no_model() = 0;

  // The branches begin with opposite literals.
  virtual Node decision(const Branch& first, const Branch& second) = 0;
  // The negation of the branch's first literal fails.
  virtual Node only(const Branch& branch) = 0;
  virtual void root(const Branch& branch) = 0;

  std::uint64_t nodes = 0, edges = 0;
};

// The programs that read these formats keep their numbers in 32 bits.
inline std::uint32_t checked_number(std::uint64_t number) {
  if (number > INT32_MAX) throw std::overflow_error("it would need numbers of more than 31 bits");
  return std::uint32_t(number);
}

std::unique_ptr<Writer> d4_writer(int variables, Output& out);
// It writes no header, since that holds the numbers of nodes and edges.
std::unique_ptr<Writer> c2d_writer(int variables, Output& out);
// `literals` are as for `simplify`.
std::unique_ptr<Writer> proof_writer(int variables, std::span<const int> literals, Output& out,
                                     Watch& watch);

}  // namespace sharp2sat
