// Many short lists in one array.
#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace sharp2sat {

template <class Item>
class Lists {
 public:
  Lists() = default;

  // `fill(add)` must call add(list, item) for every item. It is called twice.
  template <class Fill>
  Lists(std::size_t lists, Fill fill) : starts_(lists + 2) {
    fill([&](std::size_t list, const Item&) { starts_[list + 2]++; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    items_.resize(starts_.back());
    fill([&](std::size_t list, const Item& item) { items_[starts_[list + 1]++] = item; });
    starts_.pop_back();
  }

  void push_back(std::span<const Item> list) {
    items_.insert(items_.end(), list.begin(), list.end());
    starts_.push_back(std::uint32_t(items_.size()));
  }

  int size() const { return int(starts_.size()) - 1; }
  std::size_t items() const { return items_.size(); }
  std::span<const Item> operator[](std::size_t list) const {
    return {items_.data() + starts_[list], items_.data() + starts_[list + 1]};
  }
  std::span<Item> editable(std::size_t list) {
    return {items_.data() + starts_[list], items_.data() + starts_[list + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_{0};
  std::vector<Item> items_;
};

}  // namespace sharp2sat
