// c2d's format: a node a line, numbered from 0, with the root last. The circuit is smooth: both
// branches of a decision have the same variables.
#include <optional>

#include "compilation/writers.hpp"

namespace sharp2sat {
namespace {

class C2dWriter final : public Writer {
 public:
  C2dWriter(int variables, Output& out)
      : out_(out), of_literal_(2 * std::size_t(variables)), of_free_(variables) {}

  void begin(std::span<const int>) override {}

  void no_model() override {
    out_.letter('O').number(0);
    with_children({});
  }

  Node decision(const Branch& first, const Branch& second) override {
    const Node one = only(first), other = only(second);
    return either(variable_of(first.literals[0]), one, other);
  }

  Node only(const Branch& branch) override {
    gather_parts(branch);
    return parts_.size() == 1 ? parts_[0] : conjunction_of_parts();
  }

  void root(const Branch& branch) override {
    gather_parts(branch);
    conjunction_of_parts();
  }

 private:
  Node end_node() {
    out_.end_line();
    return {checked_number(nodes++)};
  }

  Node with_children(std::span<const Node> children) {
    out_.number(children.size());
    for (const Node child : children) out_.number(child.number);
    edges += children.size();
    return end_node();
  }

  Node literal(int x) {
    if (!of_literal_[x]) {
      out_.letter('L').literal(x);
      of_literal_[x] = end_node();
    }
    return *of_literal_[x];
  }

  Node either(int v, Node one, Node other) {
    const Node children[] = {one, other};
    out_.letter('O').number(v + 1);
    return with_children(children);
  }

  Node free(int v) {
    if (!of_free_[v]) {
      const Node holds = literal(2 * v + 1), fails = literal(2 * v);
      of_free_[v] = either(v, holds, fails);
    }
    return *of_free_[v];
  }

  void gather_parts(const Branch& branch) {
    parts_.clear();
    for (const int x : branch.literals) parts_.push_back(literal(x));
    for (const int v : branch.free) parts_.push_back(free(v));
    parts_.insert(parts_.end(), branch.children.begin(), branch.children.end());
  }

  Node conjunction_of_parts() {
    out_.letter('A');
    return with_children(parts_);
  }

  Output& out_;
  std::vector<std::optional<Node>> of_literal_, of_free_;
  std::vector<Node> parts_;
};

}  // namespace

std::unique_ptr<Writer> c2d_writer(int variables, Output& out) {
  return std::make_unique<C2dWriter>(variables, out);
}

}  // namespace sharp2sat
