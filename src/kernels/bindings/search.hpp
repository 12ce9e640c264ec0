// What counting by search and recording it share.
#pragma once

#include "bindings/answers.hpp"
#include "search/search.hpp"

namespace sharp2sat {

using SettingsTuple =
    std::tuple<Ints, int, std::size_t, std::uint64_t, std::uint64_t, std::uint64_t, int>;

inline SearchSettings settings_of(const SettingsTuple& fields) {
  return std::apply([](const auto&... field) { return SearchSettings{field...}; }, fields);
}

}  // namespace sharp2sat
