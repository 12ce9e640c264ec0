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

}  // namespace

std::uint64_t Stepper::block_size(const Layout& layout, const Step& step, std::uint64_t cost) {
  const double links = double(step.visits) * (1 + double(step.visits) / kCachedNodes);
  const auto balanced = std::uint64_t(std::sqrt(128.0 * double(layout.size(step.top)) / links));
  const std::uint64_t least = step.visits > kCachedNodes ? 24 : 64;
  return std::min(std::clamp<std::uint64_t>(balanced, least, 1024), 8 + 4096 / cost);
}

void Stepper::compile_routes(const Step& step, std::size_t cost) {
  block_ = block_size(layout_, step, cost);
  const std::size_t terms = step.terms.size();
  const bool keeps = keeping_ == kKeepRoutes;
  const auto [own, fresh] = compiled_.try_emplace({keeps ? step.top : 0, keeps ? block_ : 0});
  if (own->second.size() < terms) own->second.resize(terms);
  routes_ = own->second;
  if (keeps && !fresh) return;
  const auto compile = [&](std::size_t t) {
    Route::Memo memo;
    if (std::lock_guard lock(lending_); !memos_.empty())
      memo = std::move(memos_.back()), memos_.pop_back();
    routes_[t].compile(layout_, step, step.terms[t], block_, memo, watch_);
    std::lock_guard lock(lending_);
    memos_.push_back(std::move(memo));
  };
  if (step.visits * terms > kParallelNodes) return team_.run(terms, compile);
  for (std::size_t t = 0; t < terms; t++) compile(t);
}

std::size_t Stepper::tasks_for(std::uint64_t work) const {
  const std::uint64_t most = std::max<std::uint64_t>(8 * team_.size(), work / kLongestTask);
  return std::clamp<std::uint64_t>(work / kShortestTask, 1, most);
}

void Stepper::each_range(std::uint64_t entries,
                         const std::function<void(std::size_t, std::size_t)>& visit) {
  const std::size_t tasks = tasks_for(entries / 8);
  team_.run(tasks, [&](std::size_t t) {
    const std::size_t first = entries * t / tasks;
    visit(first, entries * (t + 1) / tasks - first);
  });
}

void Stepper::each_block(const Step& step, std::size_t cost, const Visit& visit) {
  const std::uint64_t states = layout_.size(step.top);
  if (!states) return;
  compile_routes(step, cost);
  const std::size_t tasks = tasks_for(states * cost);
  team_.run(tasks, [&](std::size_t t) {
    const auto bound = [&](std::size_t i) { return std::uint32_t(DoubleLimb(states) * i / tasks); };
    const std::uint32_t from = bound(t), to = bound(t + 1);
    // A block belongs to the task in which it starts.
    const auto wanted = [&](Place place) {
      const std::uint64_t reach = is_block(place) ? 1 : layout_.diagram[place.family].sets;
      return place.first < to && place.first + reach > from;
    };
    walk(step, {}, wanted, 0, visit);
  });
}

// Falling. The only child keeps these levels and no term touches them, so two states that differ in
// one of them read different entries.
std::vector<int> Stepper::separating_levels(const Step& step) const {
  std::vector<int> levels;
  if (step.children[1] >= 0 || layout_.size(step.top) < kParts * kShortestTask) return levels;
  const auto touched = [&](int level) {
    return std::ranges::any_of(step.terms, [&](const Term& term) {
      return std::ranges::find(term.events, level, &Event::level) != term.events.end();
    });
  };
  for (Family f = layout_.states[step.top]; f > kEmptySet && levels.size() < kMostLevels;) {
    const Diagram::Node& node = layout_.diagram[f];
    if (layout_.keeps(step.children[0], node.level) && !touched(node.level))
      levels.push_back(node.level);
    f = node.without == kNoSet ? node.with : node.without;
  }
  return levels;
}

// A part has the states with one choice of the separating levels. The few blocks that have not
// decided all those levels come last.
void Stepper::each_block_apart(const Step& step, std::size_t cost, const Visit& visit) {
  if (!layout_.size(step.top)) return;
  compile_routes(step, cost);
  const std::vector<int> levels = separating_levels(step);
  const auto decided = [&](Place place) {
    const int level = layout_.diagram[place.family].level;
    return std::size_t(std::ranges::count_if(levels, [&](int own) { return own > level; }));
  };
  team_.run(std::size_t(1) << levels.size(), [&](std::size_t part) {
    const auto wanted = [&](Place place) {
      const std::size_t known = decided(place);
      return place.passed == part % (1 << known) && (known == levels.size() || !is_block(place));
    };
    walk(step, levels, wanted, part, visit);
  });
  walk(step, levels, [&](Place place) { return decided(place) < levels.size(); }, 0, visit);
}

void Stepper::walk(const Step& step, std::span<const int> levels,
                   const std::function<bool(Place)>& wanted, std::size_t part, const Visit& visit) {
  std::vector<Cursor> cursors, parents;
  std::vector<Gather> gathers;
  for (std::size_t t = 0; t < step.terms.size(); t++) {
    if (routes_[t].root.length) cursors.push_back({t, routes_[t].root});
  }
  // Each with the start of its cursors, which reach to the end of the stack.
  std::vector<std::pair<Place, std::size_t>> stack;
  if (const Place root{layout_.states[step.top], 0, 0}; wanted(root)) stack.emplace_back(root, 0);
  std::uint64_t unreported = 0;
  while (!stack.empty()) {
    const auto [place, begin] = stack.back();
    stack.pop_back();
    const Diagram::Node& node = layout_.diagram[place.family];
    parents.assign(cursors.begin() + begin, cursors.end());
    cursors.resize(begin);
    if (is_block(place)) {
      gathers.clear();
      for (const auto& [t, edge] : parents) {
        gathers.push_back({t, {routes_[t].links.data() + edge.start, edge.length}, edge.offset});
      }
      visit(Block{place.first, std::uint32_t(node.sets), gathers, part});
      if ((unreported += node.sets) >= kShortestTask) watch_.check(std::exchange(unreported, 0));
      continue;
    }
    Place with{node.with, place.first + node.before, place.passed};
    if (const auto own = std::ranges::find(levels, node.level); own != levels.end())
      with.passed |= 1 << (own - levels.begin());
    for (const int side : {1, 0}) {
      const Place child = side ? with : Place{node.without, place.first, place.passed};
      if (child.family == kNoSet || !wanted(child)) continue;
      stack.emplace_back(child, cursors.size());
      for (const auto& [t, edge] : parents) {
        const Route::Edge& next = routes_[t].forks[edge.start][side];
        if (next.length)
          cursors.push_back({t, {next.start, next.length, next.offset + edge.offset}});
      }
    }
  }
  watch_.check(unreported);
}

}  // namespace sharp2sat
