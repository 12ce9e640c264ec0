#include "tables/stepper.hpp"

#include <cmath>

namespace sharp2sat {
namespace {

constexpr std::uint64_t kParallelNodes = 1500, kCachedNodes = 100'000, kShortestTask = 1 << 13,
                        kLongestTask = 1 << 22;

struct Cursor {
  std::size_t term;
  Route::Edge edge;
};
struct Pending {
  Family family;
  std::uint32_t first;
  std::size_t cursors;  // Where its cursors begin; they reach to the end of the stack.
};

}  // namespace

std::uint64_t Stepper::block_size(const Layout& layout, const Step& step, std::uint64_t cost) {
  const double links = double(step.visits) * (1 + double(step.visits) / kCachedNodes);
  const auto balanced = std::uint64_t(std::sqrt(128.0 * double(layout.size(step.top)) / links));
  const std::uint64_t least = step.visits > kCachedNodes ? 24 : 64;
  return std::min(std::clamp<std::uint64_t>(balanced, least, 1024), 8 + 4096 / cost);
}

void Stepper::each_block(const Step& step, std::size_t cost, const Visit& visit, Sharing sharing) {
  const std::uint64_t states = layout_.size(step.top), nodes = step.visits;
  if (!states) return;
  block_ = block_size(layout_, step, cost);
  const std::size_t terms = step.terms.size();
  if (routes_.size() < terms) routes_.resize(terms);
  const auto compile = [&](std::size_t t) {
    Route::Memo memo;
    if (std::lock_guard lock(lending_); !memos_.empty())
      memo = std::move(memos_.back()), memos_.pop_back();
    routes_[t].compile(layout_, step, step.terms[t], block_, memo, watch_);
    std::lock_guard lock(lending_);
    memos_.push_back(std::move(memo));
  };
  run(terms, compile, nodes * terms > kParallelNodes);
  const std::uint64_t work = states * cost;
  const std::uint64_t most = std::max<std::uint64_t>(8 * team_.size(), work / kLongestTask);
  const std::uint64_t tasks = std::clamp<std::uint64_t>(work / kShortestTask, 1, most);
  const auto task = [&](std::size_t t) {
    const auto bound = [&](std::size_t i) { return std::uint32_t(DoubleLimb(states) * i / tasks); };
    walk(step, bound(t), bound(t + 1), visit);
  };
  run(tasks, task, sharing == kAllThreads);
}

void Stepper::run(std::size_t tasks, const std::function<void(std::size_t)>& body, bool parallel) {
  if (parallel) return team_.run(tasks, body);
  for (std::size_t t = 0; t < tasks; t++) body(t);
}

void Stepper::walk(const Step& step, std::uint32_t from, std::uint32_t to, const Visit& visit) {
  const Diagram& diagram = layout_.diagram;
  std::vector<Cursor> cursors, parents;
  std::vector<Gather> gathers;
  for (std::size_t t = 0; t < step.terms.size(); t++) {
    if (routes_[t].root.length) cursors.push_back({t, routes_[t].root});
  }
  std::vector<Pending> stack{{layout_.states[step.top], 0, 0}};
  while (!stack.empty()) {
    const auto [family, first, begin] = stack.back();
    stack.pop_back();
    const Diagram::Node& node = diagram[family];
    parents.assign(cursors.begin() + begin, cursors.end());
    cursors.resize(begin);
    if (node.sets <= block_) {
      if (first < from || first >= to) continue;
      gathers.clear();
      for (const auto& [t, edge] : parents) {
        gathers.push_back({t, {routes_[t].links.data() + edge.start, edge.length}, edge.offset});
      }
      visit(Block{first, std::uint32_t(node.sets), gathers});
      continue;
    }
    for (const int with : {1, 0}) {
      const Family child = with ? node.with : node.without;
      const std::uint32_t start = first + (with ? std::uint32_t(node.before) : 0);
      if (child == kNoSet || start >= to || start + diagram[child].sets <= from) continue;
      stack.push_back({child, start, cursors.size()});
      for (const auto& [t, edge] : parents) {
        const Route::Edge& next = routes_[t].forks[edge.start][with];
        if (next.length)
          cursors.push_back({t, {next.start, next.length, next.offset + edge.offset}});
      }
    }
  }
  watch_.check(to - from);
}

}  // namespace sharp2sat
