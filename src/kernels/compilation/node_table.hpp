// The node of each subproblem that has been written. Whole keys are compared, and none is ever
// forgotten: a lost node would be written again with all below it.
#pragma once

#include <cstring>
#include <optional>

#include "compilation/writers.hpp"
#include "runtime/memory.hpp"

namespace sharp2sat {

class NodeTable {
 public:
  using Key = std::span<const std::byte>;

  explicit NodeTable(std::size_t bytes) : bytes_left_(bytes), slots_(kFirstSlots) {}

  void prefetch(std::uint32_t hash) const { __builtin_prefetch(&slots_[first_place(hash)]); }

  std::optional<Node> find(Key key, std::uint32_t hash) const {
    for (std::size_t i = first_place(hash); slots_[i].entry; i = next_place(i)) {
      const Slot& slot = slots_[i];
      if (slot.hash != hash || slot.length != key.size()) continue;
      if (std::memcmp(slot.entry + sizeof(Node), key.data(), key.size())) continue;
      Node node;
      std::memcpy(&node, slot.entry, sizeof node);
      return node;
    }
    return std::nullopt;
  }

  // The key must be new.
  void add(Key key, std::uint32_t hash, Node node) {
    if (++entries_ > slots_.size() / 4 * 3) grow();
    std::byte* const entry = allocate(sizeof node + key.size());
    std::memcpy(entry, &node, sizeof node);
    std::memcpy(entry + sizeof node, key.data(), key.size());
    place({hash, std::uint32_t(key.size()), entry});
  }

 private:
  static constexpr std::size_t kFirstSlots = 64, kBlock = 1 << 16;

  struct Slot {
    std::uint32_t hash, length;
    const std::byte* entry;  // The node, and then the key.
  };

  std::size_t first_place(std::uint32_t hash) const { return hash & (slots_.size() - 1); }
  std::size_t next_place(std::size_t place) const { return (place + 1) & (slots_.size() - 1); }

  void place(Slot slot) {
    std::size_t i = first_place(slot.hash);
    while (slots_[i].entry) i = next_place(i);
    slots_[i] = slot;
  }

  void charge(std::size_t bytes) {
    if (bytes > bytes_left_) throw Exhausted("the table of written nodes outgrew the memory limit");
    bytes_left_ -= bytes;
  }

  [[gnu::noinline]] void grow() {
    const std::size_t bytes = slots_.size() * sizeof(Slot);
    charge(2 * bytes);
    for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.entry) place(slot);
    }
    bytes_left_ += bytes;
  }

  std::byte* allocate(std::size_t bytes) {
    if (bytes > unused_.size()) {
      const std::size_t size = std::max(bytes, kBlock);
      charge(size);
      unused_ = {blocks_.emplace_back(new std::byte[size]).get(), size};
    }
    return std::exchange(unused_, unused_.subspan(bytes)).data();
  }

  std::size_t bytes_left_, entries_ = 0;
  std::vector<Slot> slots_;
  std::vector<std::unique_ptr<std::byte[]>> blocks_;
  std::span<std::byte> unused_;  // Of the last block.
};

}  // namespace sharp2sat
