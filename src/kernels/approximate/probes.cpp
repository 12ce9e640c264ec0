#include "approximate/probes.hpp"

namespace sharp2sat {
namespace {

// Few enough for a weak phase to last. A change needs some sweeps to pass each link of a chain of
// implications, so a deep order gets more.
int settling_sweeps(const Field& field, Watch& watch) {
  constexpr int kLeast = 20, kPerLink = 8, kMostLinks = 30;
  std::vector<int> links(field.implied.size());  // By literal: the longest chain found from it.
  int longest = 0;
  for (bool grew = true; grew && longest < kMostLinks; watch.check()) {
    grew = false;
    for (int x = 0; x < field.implied.size(); x++) {
      for (const int y : field.implied[x]) {
        if (links[y] < links[x]) continue;
        links[x] = links[y] + 1;
        longest = std::max(longest, links[x]);
        grew = true;
      }
    }
  }
  return kLeast + kPerLink * (std::clamp(longest, 1, kMostLinks) - 1);
}

// Takes each variable's wanted literal if it can, by falling priority.
Model greedy_model(const Field& field, const std::vector<int>& wanted,
                   const std::vector<double>& priorities) {
  std::vector<int> order(wanted.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int v) { return -priorities[v]; });
  Walker walker(field);
  for (const int v : order) {
    if (walker[2 * v] == Walker::kFree) walker.assign_or_negate(wanted[v]);
  }
  return walker.model();
}

// By variable: its distance in clauses from a random variable of its component.
std::vector<int> distances_from_a_root(const Field& field, Random& random) {
  std::vector<int> distances(field.variables(), -1), queue;
  const int offset = int(random.below(field.variables()));
  std::size_t next = 0;
  for (int i = 0; i < field.variables(); i++) {
    const int root = (offset + i) % field.variables();
    if (distances[root] >= 0) continue;
    distances[root] = 0;
    for (queue.push_back(root); next < queue.size(); next++) {
      const int v = queue[next];
      for (const int x : {2 * v, 2 * v + 1}) {
        for (const int y : field.implied[x]) {
          if (distances[variable_of(y)] >= 0) continue;
          distances[variable_of(y)] = distances[v] + 1;
          queue.push_back(variable_of(y));
        }
      }
    }
  }
  return distances;
}

// A variable is *open* in a model if it is away from the loosest model, or can flip. The open ones
// mark the model's phase: in a bipartite graph they are one side.
class Openness {
 public:
  explicit Openness(int variables) : last(variables), mean(variables) {}

  void record(const Chain& chain) {
    models_++;
    for (std::size_t v = 0; v < last.size(); v++) {
      last[v] = chain.is_away(v) || chain.can_flip(v) ? 1 : 0;
      mean[v] += (last[v] - mean[v]) / models_;
    }
  }

  std::vector<double> last, mean;  // By variable: in the last model, and over all so far.

 private:
  int models_ = 0;
};

// The probes take turns among the orders in which variables may go away from the loosest model.
enum Ranking {
  kRarest,    // First what has seldom been open: a phase that is not known yet.
  kGrown,     // Outwards from one variable: a pure phase of a lattice, with no domain walls.
  kOpposite,  // First what the last model excludes.
  kRandom,
  kCommonest,  // First what is often open: such variables make the largest models.
  kRankings
};

std::vector<double> priorities(Ranking ranking, const Field& field, const Openness& open,
                               Random& random) {
  constexpr double kNoise = 0.2;
  const auto distances =
      ranking == kGrown ? distances_from_a_root(field, random) : std::vector<int>();
  std::vector<double> found;
  for (int v = 0; v < field.variables(); v++) {
    double priority = kNoise * uniform(random);
    if (ranking == kRarest) priority -= open.mean[v];
    if (ranking == kGrown) priority -= distances[v];
    if (ranking == kOpposite) priority -= open.last[v];
    if (ranking == kCommonest) priority += open.mean[v];
    found.push_back(priority);
  }
  return found;
}

}  // namespace

Model loosest_model(const Field& field) {
  std::vector<int> wanted;
  std::vector<double> leads;  // The clearest cases go first.
  for (int v = 0; v < field.variables(); v++) {
    const double lead = double(field.implied[2 * v].size()) - field.implied[2 * v + 1].size();
    wanted.push_back(lead >= 0 ? 2 * v + 1 : 2 * v);
    leads.push_back(std::abs(lead));
  }
  return greedy_model(field, wanted, leads);
}

Model heaviest_model(const Field& field) {
  std::vector<int> wanted;
  std::vector<double> leads;
  for (int v = 0; v < field.variables(); v++) {
    const int x = field.weights[2 * v] > field.weights[2 * v + 1] ? 2 * v : 2 * v + 1;
    wanted.push_back(x);
    leads.push_back(-field.weights[negation(x)] / field.weights[x]);
  }
  return greedy_model(field, wanted, leads);
}

std::vector<Model> probes(const Field& field, const std::vector<Model>& known, std::size_t number,
                          Random& random, Watch& watch) {
  const Home home(field, loosest_model(field));
  std::vector<int> away;
  for (const int x : home.model.literals) away.push_back(negation(x));
  Openness open(field.variables());
  for (const Model& model : known) open.record(Chain(field, home, model, random));
  const int sweeps = settling_sweeps(field, watch);
  std::vector<Model> found;
  for (std::size_t i = 0; i < number; i++) {
    const Model start =
        greedy_model(field, away, priorities(Ranking(i % kRankings), field, open, random));
    Chain chain(field, home, start, random);
    for (int s = 0; s < sweeps; s++) {
      watch.check();
      chain.sweep();
    }
    open.record(chain);
    found.push_back(chain.model());
  }
  return found;
}

}  // namespace sharp2sat
