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
    std::uint32_t before;  // The sets without the level, modulo 2^32 as all ranks are.
    std::uint64_t sets;    // Saturates at kManySets.
  };
  static constexpr std::uint64_t kManySets = std::uint64_t(1) << 62;

  const Node& operator[](Family family) const { return nodes_[family]; }
  std::size_t size() const { return nodes_.size(); }

  Family make(int level, Family without, Family with) {
    if (with == kNoSet) return without;
    const std::uint64_t key = (std::uint64_t(without) << 32 | with) + level * 0x9e3779b97f4a7c15;
    const auto hash = std::uint32_t(mix(key));
    std::size_t i = hash;
    for (; slots_[i &= slots_.size() - 1].family; i++) {
      if (slots_[i].hash != hash) continue;
      const Node& node = nodes_[slots_[i].family];
      if (node.level == level && node.without == without && node.with == with)
        return slots_[i].family;
    }
    const std::uint64_t before = nodes_[without].sets;
    const std::uint64_t sets = std::min(kManySets, before + nodes_[with].sets);
    const auto made = Family(nodes_.size());
    nodes_.push_back({level, without, with, std::uint32_t(before), sets});
    slots_[i] = {hash, made};
    if (3 * nodes_.size() > 2 * slots_.size()) grow();
    return made;
  }

 private:
  // With the hash at hand, neither a miss nor growing has to read a node.
  struct Slot {
    std::uint32_t hash;
    Family family;
  };

  void grow() {
    for (const Slot slot : std::exchange(slots_, HugeVector<Slot>(2 * slots_.size()))) {
      if (!slot.family) continue;
      std::size_t i = slot.hash;
      while (slots_[i &= slots_.size() - 1].family) i++;
      slots_[i] = slot;
    }
  }

  HugeVector<Node> nodes_{{-1, kNoSet, kNoSet, 0, 0}, {-1, kEmptySet, kNoSet, 1, 1}};
  HugeVector<Slot> slots_ = HugeVector<Slot>(256);
};

}  // namespace sharp2sat
