#include "tables/route.hpp"

#include <bit>

namespace sharp2sat {

void Route::compile(const Layout& layout, const Step& step, const Term& term, std::uint64_t block,
                    Memo& memo, Watch& watch) {
  layout_ = &layout, watch_ = &watch, children_ = step.children, events_ = term.events;
  memo_ = &memo, block_ = block, used_ = 0, memo_->stamp++;
  forks.clear(), links.clear();
  mask_ = std::bit_ceil(2 * std::size_t(step.visits) + 16) - 1;
  if (memo_->known.size() <= mask_) memo_->known.resize(mask_ + 1);
  const auto states = [&](int node) { return node < 0 ? kEmptySet : layout.states[node]; };
  const Position start{states(step.top), states(children_[0]), states(children_[1])};
  root = follow(start, events_.size(), {}, false, 0);
}

Route::Known& Route::slot(Position position) {
  const auto [out, near, far] = position;
  std::size_t i = mix((std::uint64_t(out) << 32 | near) + far * 0x9e3779b97f4a7c15);
  while (memo_->known[i &= mask_].stamp == memo_->stamp && memo_->known[i].position != position)
    i++;
  return memo_->known[i];
}

void Route::remember(Position position, Edge edge) {
  watch_->tick(++used_);
  slot(position) = {position, memo_->stamp, edge};
  if (2 * used_ <= mask_) return;
  const std::vector<Known> old(memo_->known.begin(), memo_->known.begin() + mask_ + 1);
  mask_ = 4 * mask_ + 3, memo_->stamp++;
  if (memo_->known.size() <= mask_) memo_->known.resize(mask_ + 1);
  for (const Known& known : old) {
    if (known.stamp == memo_->stamp - 1)
      slot(known.position) = {known.position, memo_->stamp, known.edge};
  }
}

// Moves a child's position past `level`, which its state has or lacks. A state that the term allows
// always has its image in the child, so a wrong turn is taken only on the way to a dead end.
inline void Route::step_down(Family& family, std::uint32_t& rank, int child, int level,
                             bool with) const {
  const Diagram& diagram = layout_->diagram;
  if (with && !layout_->keeps(child, level)) return;
  while (diagram[family].level > level) family = diagram[family].without;
  if (diagram[family].level < level) {
    if (with) family = kNoSet;
    return;
  }
  if (with) rank += std::uint32_t(diagram[family].before);
  family = with ? diagram[family].with : diagram[family].without;
}

// Passes the levels above the table's position, then reuses or builds what lies below. With
// `append`, the caller is a list under construction, and the links are added to it.
Route::Edge Route::follow(Position at, std::size_t pending, Ranks base, bool append,
                          unsigned depth) {
  if (at.out == kNoSet) return {};
  const Diagram& diagram = layout_->diagram;
  const int level = diagram[at.out].level;
  for (; pending && events_[pending - 1].level > level; pending--) {
    const auto [above, forces] = events_[pending - 1];
    if (!forces) continue;
    step_down(at.near, base.near, children_[0], above, true);
    step_down(at.far, base.far, children_[1], above, true);
  }
  for (Family* family : {&at.near, &at.far}) {
    while (diagram[*family].level > level) *family = diagram[*family].without;
  }
  if (at.near == kNoSet || at.far == kNoSet) return {};
  // With one state left in each table, all ranks are known.
  const auto single = [&](Family family) { return diagram[family].sets == 1; };
  if (!pending && single(at.out) && single(at.near) && single(at.far)) {
    links.push_back(base);
    return {std::uint32_t(links.size() - 1), 1, {}};
  }
  if (const Known& known = slot(at); known.stamp == memo_->stamp) {
    Edge edge = known.edge;
    edge.offset = edge.offset + base;
    if (append) {
      const std::size_t end = links.size();
      links.resize(end + edge.length);
      for (std::size_t i = 0; i < edge.length; i++)
        links[end + i] = links[edge.start + i] + edge.offset;
    }
    return edge;
  }
  const Edge edge = watch_->descend(depth, [&] { return expand(at, pending, base, depth + 1); });
  remember(at, {edge.start, edge.length, edge.offset - base});
  return edge;
}

Route::Edge Route::expand(Position at, std::size_t pending, Ranks base, unsigned depth) {
  const Diagram::Node& node = layout_->diagram[at.out];
  const bool event = pending && events_[pending - 1].level == node.level;
  const bool forced = event && events_[pending - 1].forces, listing = node.sets <= block_;
  const std::size_t start = links.size();
  Fork fork{};
  for (int with = 0; with < (event && !forced ? 1 : 2); with++) {
    Position next{with ? node.with : node.without, at.near, at.far};
    Ranks ranks = listing ? base : Ranks{};
    if (with) ranks.out += std::uint32_t(node.before);
    step_down(next.near, ranks.near, children_[0], node.level, with || forced);
    step_down(next.far, ranks.far, children_[1], node.level, with || forced);
    fork[with] = follow(next, pending - event, ranks, listing, depth);
  }
  if (links.size() >> 32) throw Exhausted("a step needs too many index lists");
  if (listing) return {std::uint32_t(start), std::uint32_t(links.size() - start), {}};
  if (!fork[0].length && !fork[1].length) return {};
  forks.push_back(fork);
  return {std::uint32_t(forks.size() - 1), 1, base};
}

}  // namespace sharp2sat
