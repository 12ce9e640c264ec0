#include "symmetry/colours.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "runtime/random.hpp"

namespace sharp2sat {
namespace {

// The number of different hashes, unless one of them is 0.
std::size_t distinct(const std::vector<std::uint64_t>& hashes) {
  std::vector<std::uint64_t> slots(std::bit_ceil(2 * hashes.size() + 1));
  std::size_t found = 0;
  for (const std::uint64_t hash : hashes) {
    std::size_t i = hash;
    while (slots[i &= slots.size() - 1] && slots[i] != hash) i++;
    found += !slots[i], slots[i] = hash;
  }
  return found;
}

}  // namespace

Refined refine(const Cnf& cnf, std::span<const int> colours, int rounds, Watch& watch) {
  const int literals = 2 * cnf.variables;
  std::vector<std::uint64_t> hashes(literals), sums(literals);
  for (int x = 0; x < literals; x++) hashes[x] = mix(colours.empty() ? 0 : colours[x]);
  for (std::size_t before = 0; rounds--; watch.check()) {
    for (int x = 0; x < literals; x++) sums[x] = 3 * mix(hashes[x]) + mix(~hashes[negation(x)]);
    for (const auto [first, second] : cnf.clauses) {
      sums[negation(first)] += hashes[second], sums[negation(second)] += hashes[first];
    }
    for (int x = 0; x < literals; x++) hashes[x] = mix(sums[x]);
    if (const std::size_t now = distinct(hashes); std::exchange(before, now) == now) break;
  }
  Refined refined{{}, 0};
  sums = hashes;
  std::ranges::sort(sums);
  sums.erase(std::unique(sums.begin(), sums.end()), sums.end());
  for (const std::uint64_t hash : hashes) {
    refined.colours.push_back(int(std::ranges::lower_bound(sums, hash) - sums.begin()));
    refined.signature += hash;
  }
  return refined;
}

bool maps_onto(const Cnf& from, const Cnf& to, std::span<const int> image) {
  const int literals = 2 * from.variables;
  if (to.variables != from.variables || int(image.size()) != literals) return false;
  std::vector<char> taken(literals);
  for (int x = 0; x < literals; x++) {
    const int y = image[x];
    if (y < 0 || y >= literals || taken[y]++ || image[negation(x)] != negation(y)) return false;
  }
  const Graph source = from.implications(), target = to.implications();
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

LiteralGraph literal_graph(const Cnf& cnf) {
  LiteralGraph graph;
  std::vector<int> vertex_of(2 * std::size_t(cnf.variables), -1);
  const auto vertex = [&](int literal) {
    int& known = vertex_of[literal];
    if (known < 0) known = int(graph.literals.size()), graph.literals.push_back(literal);
    return known;
  };
  const auto join = [&](int a, int b) { graph.tails.push_back(a), graph.heads.push_back(b); };
  for (const auto [first, second] : cnf.clauses) {
    const int tail = vertex(first);
    join(tail, vertex(second));
  }
  graph.vertices = int(graph.literals.size());
  for (int x = 0; x < 2 * cnf.variables; x += 2) {
    if (vertex_of[x] < 0 || vertex_of[x + 1] < 0) continue;
    join(vertex_of[x], graph.vertices), join(vertex_of[x + 1], graph.vertices++);
  }
  return graph;
}

}  // namespace sharp2sat
