// A store of zero-suppressed decision diagrams, each a family of sets of levels.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/memory.hpp"
#include "runtime/random.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

using Family = std::uint32_t;
constexpr Family kNoSet = 0, kEmptySet = 1;

// Higher levels are nearer the root. A set's rank counts the sets before it, those without a level
// coming before those with it.
class Diagram {
 public:
  struct Node {
    int level;
    Family without, with;
    std::uint32_t next_in_bucket;
    std::uint64_t sets;  // Saturates at kManySets.
  };
  static constexpr std::uint64_t kManySets = std::uint64_t(1) << 62;

  const Node& operator[](Family family) const { return nodes_[family]; }
  std::size_t size() const { return nodes_.size(); }

  Family make(int level, Family without, Family with) {
    if (with == kNoSet) return without;
    std::uint32_t& head = bucket(level, without, with);
    for (Family f = head; f; f = nodes_[f].next_in_bucket) {
      const Node& node = nodes_[f];
      if (node.level == level && node.without == without && node.with == with) return f;
    }
    const std::uint64_t sets = std::min(kManySets, nodes_[without].sets + nodes_[with].sets);
    nodes_.push_back({level, without, with, head, sets});
    const Family made = head = Family(nodes_.size() - 1);
    if (nodes_.size() > buckets_.size()) grow();
    return made;
  }

 private:
  std::uint32_t& bucket(int level, Family without, Family with) {
    const std::uint64_t key = (std::uint64_t(without) << 32 | with) + level * 0x9e3779b97f4a7c15;
    return buckets_[mix(key) & (buckets_.size() - 1)];
  }

  void grow() {
    buckets_.assign(2 * buckets_.size(), 0);
    for (Family f = 2; f < nodes_.size(); f++) {
      Node& node = nodes_[f];
      node.next_in_bucket = std::exchange(bucket(node.level, node.without, node.with), f);
    }
  }

  std::vector<Node> nodes_{{-1, kNoSet, kNoSet, 0, 0}, {-1, kEmptySet, kNoSet, 0, 1}};
  std::vector<std::uint32_t> buckets_ = std::vector<std::uint32_t>(256);
};

}  // namespace sharp2sat
