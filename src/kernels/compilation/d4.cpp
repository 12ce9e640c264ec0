// d4's format: nodes, and arcs that carry literals. The root is node 1, and a node's own arcs come
// before any arc into it.
#include <algorithm>

#include "compilation/writers.hpp"

namespace sharp2sat {
namespace {

class D4Writer final : public Writer {
 public:
  D4Writer(int variables, Output& out) : variables_(variables), out_(out) {}

  void begin(std::span<const int>) override {
    root_ = declare('o');
    truth_ = declare('t');
  }

  void no_model() override { declare('f'); }

  Node decision(const Branch& first, const Branch& second) override {
    const Node ends[] = {conjunction(first.children), conjunction(second.children)};
    const Node node = declare('o');
    arc(node, ends[0], first.literals);
    arc(node, ends[1], second.literals);
    return node;
  }

  Node only(const Branch& branch) override {
    const Node end = conjunction(branch.children), node = declare('o');
    arc(node, end, branch.literals);
    return node;
  }

  // The format does not say how many variables there are, so the last one must occur.
  void root(const Branch& branch) override {
    std::vector<Node> children(branch.children.begin(), branch.children.end());
    if (std::ranges::count(branch.free, variables_ - 1)) {
      const int holds[] = {2 * variables_ - 1}, fails[] = {2 * variables_ - 2};
      children.push_back(decision({holds, {}, {}}, {fails, {}, {}}));
    }
    arc(root_, conjunction(children), branch.literals);
  }

 private:
  Node declare(char kind) {
    const Node node{checked_number(++nodes)};
    out_.letter(kind).number(node.number).zero_and_end_line();
    return node;
  }

  void arc(Node from, Node to, std::span<const int> literals) {
    out_.number(from.number).number(to.number);
    for (const int x : literals) out_.literal(x);
    out_.zero_and_end_line();
    edges++;
  }

  Node conjunction(std::span<const Node> children) {
    if (children.empty()) return truth_;
    if (children.size() == 1) return children[0];
    const Node node = declare('a');
    for (const Node child : children) arc(node, child, {});
    return node;
  }

  int variables_;
  Output& out_;
  Node root_{}, truth_{};
};

}  // namespace

std::unique_ptr<Writer> d4_writer(int variables, Output& out) {
  return std::make_unique<D4Writer>(variables, out);
}

}  // namespace sharp2sat
