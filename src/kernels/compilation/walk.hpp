// Searches one piece of a simplified formula, and hands each decision to a writer.
#pragma once

#include "compilation/node_table.hpp"
#include "compilation/ranges.hpp"
#include "search/guide.hpp"

namespace sharp2sat {

// The parts of the open branches, those of the deepest last.
struct Parts {
  struct Mark {
    std::size_t literals, children, free;
  };

  Mark mark() const { return {literals.size(), children.size(), free.size()}; }

  Branch between(Mark from, Mark to) const {
    return {{literals.data() + from.literals, literals.data() + to.literals},
            {children.data() + from.children, children.data() + to.children},
            {free.data() + from.free, free.data() + to.free}};
  }

  void cut_back(Mark mark) {
    literals.resize(mark.literals);
    children.resize(mark.children);
    free.resize(mark.free);
  }

  std::vector<int> literals;
  std::vector<Node> children;
  std::vector<int> free;
};

struct WalkJob {
  const Cnf& cnf;
  const Guide& guide;
  const Lists<int>& equals;  // By literal, as the guide names it: the user's that equal it.
  Writer& writer;
  Parts& parts;
  std::size_t bytes;
  Watch& watch;
};

// Ranges need a guide, and are split by its tree. Other sets are split into their true components.
template <class Space>
class Walk {
  using Set = typename Space::Set;
  static constexpr bool kRanges = std::is_same_v<Space, RangeSpace>;
  static constexpr bool kBitsets = !std::is_same_v<Set, std::vector<int>>;

 public:
  explicit Walk(const WalkJob& job)
      : guide_(job.guide),
        implied_(job.guide.renamed(job.cnf).implications()),
        space_(implied_, job.watch),
        equals_(job.equals),
        writer_(job.writer),
        parts_(job.parts),
        table_(job.bytes),
        of_equals_(job.cnf.variables),
        watch_(job.watch) {}

  // Adds the piece to the open branch. The stack is explicit, so its depth has no limit.
  void run() {
    add_components(space_.all());
    for (std::uint64_t step = 0; !tasks_.empty() || !frames_.empty(); step++) {
      if (step % kStepsPerCheck == 0) watch_.check();
      if (frames_.empty() || tasks_.size() > frames_.back().first_task) {
        start_task();
      } else if (Frame& frame = frames_.back(); !frame.second) {
        frame.second = parts_.mark();
        open_branch(frame.task.set, negation(frame.literal));
      } else {
        finish_frame();
      }
    }
  }

 private:
  static constexpr int kStepsPerCheck = kBitsets ? 1024 : 16;

  struct Task {
    Set set;
    std::uint32_t hash;
  };

  struct Frame {
    Task task;
    int literal;
    std::size_t first_task;  // Tasks from here on are the components of the open branch.
    Parts::Mark first;       // Where the branches begin.
    std::optional<Parts::Mark> second;
  };

  NodeTable::Key key_of(const Set& set) const {
    const NodeTable::Key all = std::as_bytes(std::span(set));
    return kBitsets ? all.first(8 * ((of_equals_.size() + 63) / 64)) : all;
  }

  int pivot(const Set& set) {
    if constexpr (!kRanges) {
      if (!guide_) return space_.pivot({set, Space::count(set)});
    }
    return 2 * Space::first(set);
  }

  void start_task() {
    Task task = std::move(tasks_.back());
    tasks_.pop_back();
    if (const auto node = table_.find(key_of(task.set), task.hash)) {
      parts_.children.push_back(*node);
      return;
    }
    const int literal = pivot(task.set);
    frames_.push_back({std::move(task), literal, tasks_.size(), parts_.mark(), std::nullopt});
    open_branch(frames_.back().task.set, literal);
  }

  // A literal that fails adds nothing, not even itself.
  void open_branch(const Set& set, int literal) {
    Set rest;
    if (!space_.assign(set, literal, rest)) return;
    add_literal(literal);
    space_.each_forced(set, literal, [&](int forced) {
      if (forced != literal) add_literal(forced);
    });
    add_components(std::move(rest));
  }

  void add_literal(int literal) {
    for (const int own : equals_[literal]) parts_.literals.push_back(own);
  }

  void add_components(Set rest) {
    const auto single = [&](int v) { add_single(v); };
    const auto several = [&](Set&& set) {
      const std::uint32_t hash = std::uint32_t(Space::hash(set));
      table_.prefetch(hash);
      tasks_.push_back({std::move(set), hash});
    };
    if constexpr (kRanges) {
      space_.each_subtree(std::move(rest), guide_.ends, single, several);
    } else {
      space_.each_component(rest, single, [&](auto&& found) { several(std::move(found.set)); });
    }
  }

  // It has no clause left, but may stand for several equivalent variables.
  void add_single(int v) {
    const std::span<const int> holds = equals_[2 * v + 1], fails = equals_[2 * v];
    if (holds.size() == 1) return parts_.free.push_back(variable_of(holds[0]));
    if (!of_equals_[v]) of_equals_[v] = writer_.decision({holds, {}, {}}, {fails, {}, {}});
    parts_.children.push_back(*of_equals_[v]);
  }

  void finish_frame() {
    const Frame& frame = frames_.back();
    const Node node = written(parts_.between(frame.first, *frame.second),
                              parts_.between(*frame.second, parts_.mark()));
    table_.add(key_of(frame.task.set), frame.task.hash, node);
    parts_.cut_back(frame.first);
    parts_.children.push_back(node);
    frames_.pop_back();
  }

  // The formula has a model, so at most one branch has failed.
  Node written(const Branch& first, const Branch& second) {
    if (first.literals.empty()) return writer_.only(second);
    if (second.literals.empty()) return writer_.only(first);
    return writer_.decision(first, second);
  }

  const Guide& guide_;
  Graph implied_;
  Space space_;
  const Lists<int>& equals_;
  Writer& writer_;
  Parts& parts_;
  NodeTable table_;
  std::vector<std::optional<Node>> of_equals_;  // By variable: the node for its equivalent ones.
  Watch& watch_;
  std::vector<Task> tasks_;
  std::vector<Frame> frames_;
};

}  // namespace sharp2sat
