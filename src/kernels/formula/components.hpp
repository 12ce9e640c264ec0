// The strongly connected components of a directed graph.
#pragma once

#include "formula/cnf.hpp"
#include "runtime/watch.hpp"

namespace sharp2sat {

// By vertex. A component is numbered after all those that it reaches.
std::vector<int> strong_components(const Graph& graph, Watch& watch);

}  // namespace sharp2sat
