// Models that are found without a sampler, so that they can show what a sampler misses.
#pragma once

#include "approximate/chain.hpp"

namespace sharp2sat {

// The model that takes the values which imply least, such as the empty independent set.
Model loosest_model(const Field& field);

// The model that takes the heavier values, first where they weigh most beside the others.
Model heaviest_model(const Field& field);

// Models from as many phases as can be found, whatever their shares of the count. Each is built
// greedily, many of them from what the known models and the earlier probes exclude, and then
// settles by Glauber dynamics.
std::vector<Model> probes(const Field& field, const std::vector<Model>& known, std::size_t number,
                          Random& random, Watch& watch);

}  // namespace sharp2sat
