#include "symmetry/maps.hpp"

#include <stdexcept>
#include <utility>

namespace sharp2sat {

bool maps_onto(const Graph& source, const Graph& target, std::span<const int> image) {
  const int literals = source.size();
  if (target.size() != literals || int(image.size()) != literals) return false;
  std::vector<char> taken(literals);
  for (int x = 0; x < literals; x++) {
    const int y = image[x];
    if (y < 0 || y >= literals || taken[y]++ || image[negation(x)] != negation(y)) return false;
  }
  std::vector<int> mapped_from(literals, -1), found_from(literals, -1);
  for (int x = 0; x < literals; x++) {
    for (const int y : source[x]) mapped_from[image[y]] = x;
    for (const int y : target[image[x]]) {
      if (mapped_from[y] != x) return false;
      found_from[y] = x;
    }
    for (const int y : source[x]) {
      if (found_from[image[y]] != x) return false;
    }
  }
  return true;
}

std::vector<int> on_literals(std::span<const int> permutation, std::span<const int> literals,
                             int variables) {
  std::vector<int> image(2 * std::size_t(variables));
  std::iota(image.begin(), image.end(), 0);
  for (std::size_t i = 0; i < literals.size() && i < permutation.size(); i++) {
    if (std::size_t(permutation[i]) >= literals.size()) continue;
    const int target = literals[permutation[i]];
    image.at(literals[i]) = target, image.at(negation(literals[i])) = negation(target);
  }
  return image;
}

std::vector<std::vector<int>> orbits(int points, std::span<const std::span<const int>> generators) {
  for (const auto generator : generators) {
    if (int(generator.size()) != points) throw std::invalid_argument("each point needs an image");
  }
  std::vector<char> seen(points);
  std::vector<std::vector<int>> found;
  for (int start = 0; start < points; start++) {
    if (std::exchange(seen[start], true)) continue;
    std::vector<int>& orbit = found.emplace_back(1, start);
    for (std::size_t i = 0; i < orbit.size(); i++) {
      for (const auto generator : generators) {
        const int next = generator[orbit[i]];
        if (!std::exchange(seen.at(next), true)) orbit.push_back(next);
      }
    }
  }
  return found;
}

}  // namespace sharp2sat
