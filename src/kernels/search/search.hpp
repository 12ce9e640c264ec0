// The search engine: branch on a variable, split into components, and cache their counts.
#pragma once

#include <optional>

#include "numbers/value.hpp"
#include "numbers/weights.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/team.hpp"
#include "search/cache.hpp"
#include "search/estimate.hpp"
#include "search/guide.hpp"
#include "search/small.hpp"
#include "search/spaces.hpp"

namespace sharp2sat {

struct SearchSettings {
  std::vector<int> order;  // Unless empty: the search follows this order's elimination tree.
  int words;               // Of a bitset, at least; 0 for sorted lists.
  std::size_t bytes;
  std::uint64_t nodes_per_bucket;  // How slowly the cache grows, once it is large.
  // Work is counted, so that a stretch of it ends at the same place in every run.
  std::uint64_t node_work, variable_work;
  bool shared;  // Whether several threads may ever run it.
};

// A search that can be run a stretch at a time.
class Search {
 public:
  virtual ~Search() = default;
  // Goes on until the count is known, or the work in all has reached `until`.
  virtual void advance(std::uint64_t until, int threads, Watch& watch) = 0;
  // The work of the whole search.
  virtual double estimate(int samples, Watch& watch) = 0;
  // By size, the subproblems so far that were not in the cache.
  virtual std::vector<double> subproblems() const = 0;

  std::optional<Value> count;
  alignas(64) std::atomic<std::uint64_t> work = 0, nodes = 0;
};

// Every thread runs the same depth-first search, and learns the others' results from the cache.
// At a large subproblem it takes first the branch that fewer threads are in.
template <class Space>
class SearchIn final : public Search {
  using Set = typename Space::Set;

 public:
  SearchIn(const Cnf& cnf, const Weights<Value>& weights, SearchSettings settings, Watch& watch)
      : guide_(cnf, settings.order),
        implied_(guide_.renamed(cnf).implications()),
        space_(implied_, watch),
        weights_(guide_.renamed(weights)),
        settings_(std::move(settings)),
        shared_(settings_.bytes),
        crowds_(settings_.shared ? kCrowds : 0) {
    for (int literal = 0; literal < implied_.size(); literal += 2) {
      either_.push_back(weights_[literal] + weights_[literal + 1]);
    }
    if constexpr (kBitsets) {
      enumerating_ = !guide_ && weights_.plain() && !space_.some_literal_fails();
    }
    workers_.push_back(std::make_unique<Worker>(*this));
  }

  void advance(std::uint64_t until, int threads, Watch& watch) override {
    if (count) return;
    if (!settings_.shared) threads = 1;
    while (int(workers_.size()) < threads) workers_.push_back(std::make_unique<Worker>(*this));
    until_ = until, watch_ = &watch;
    Team(threads, watch).run(threads, [&](std::size_t thread) {
      if constexpr (kBitsets) {
        dispatch([&] { workers_[thread]->run(); });
      } else {
        workers_[thread]->run();
      }
    });
    for (const auto& worker : workers_) {
      if (worker->count) count = worker->count;
    }
  }

  double estimate(int samples, Watch& watch) override {
    double total = 0;
    Random random(work);
    const auto cost = [&](int size) { return work_of(size); };
    for (int i = 0; i < samples; i++) {
      total += sampled_work(space_, guide_, workers_[0]->tallies, cost, random, watch);
    }
    return total / samples;
  }

  std::vector<double> subproblems() const override {
    std::vector<double> by_size(either_.size() + 1);
    for (const auto& worker : workers_) {
      for (std::size_t size = 0; size < by_size.size(); size++)
        by_size[size] += double(worker->tallies[size].missed);
    }
    return by_size;
  }

 private:
  // Smaller subproblems are cheaper to count again than to fetch from main memory, if they are
  // split into their true components.
  static constexpr int kSharedFrom = 12, kLocalBytes = 1 << 19;
  static constexpr std::uint64_t kQuickBuckets = 1 << 17;
  static constexpr int kAnnouncedFrom = 32, kCrowds = 1 << 16;
  static constexpr bool kBitsets = !std::is_same_v<Space, SparseSpace>;
  static constexpr std::uint64_t kStepsPerNode = 256, kStepWork = 4, kWorkPerReport = 100'000;

  std::uint64_t work_of(int size) const {
    return settings_.node_work + settings_.variable_work * size;
  }

  struct Task {
    Component<Set> component;
    std::uint64_t hash;
  };

  struct Frame {
    Task task;
    std::size_t first_task;  // Tasks from here on are the components of the open branch.
    int literal;
    bool second;
    Value sum, product;
  };

  // The stack is explicit, so its depth has no limit.
  class Worker {
   public:
    explicit Worker(SearchIn& search)
        : tallies(search.either_.size() + 1),
          search_(search),
          space_(search.space_),
          local_(kLocalBytes) {
      frames_.push_back({{}, 0, 0, true, 0, 1});
      add_components(space_.all(), frames_.back());
    }

    std::optional<Value> count;
    std::vector<Tally> tallies;  // By size.

    void run() {
      while (true) {
        Frame& frame = frames_.back();
        if (tasks_.size() > frame.first_task) {
          if (work_ > kWorkPerReport && !report()) return;
          start_task(frame);
          continue;
        }
        frame.sum = frame.sum + frame.product;
        if (!frame.second) {
          frame.second = true, frame.literal = negation(frame.literal);
          open_branch(frame);
        } else if (frames_.size() > 1) {
          finish(frame);
        } else {
          count = frame.sum, search_.over_ = true;
          search_.work += work_, search_.nodes += nodes_;
          return;
        }
      }
    }

   private:
    Cache<Space>& cache(const Task& task) {
      return task.component.size < kSharedFrom && !search_.guide_ ? local_ : search_.shared_;
    }

    bool announced(const Task& task) const {
      return task.component.size >= kAnnouncedFrom && search_.settings_.shared;
    }

    // Counts the threads inside a branch. Collisions only change the order of the work.
    std::atomic<std::uint16_t>& crowd(const Task& task, int literal) {
      return search_.crowds_[(2 * (task.hash >> 32) + (literal & 1)) % kCrowds];
    }

    void start_task(Frame& parent) {
      Task task = std::move(tasks_.back());
      tasks_.pop_back();
      Tally& tally = tallies[task.component.size];
      tally.met++;
      if (Value known; cache(task).find(task.component.set, task.hash, known)) {
        parent.product = parent.product * known;
        return;
      }
      nodes_++, tally.missed++;
      spend(search_.work_of(task.component.size), tally);
      if constexpr (kBitsets) {
        if (enumerate(task, parent, tally)) return;
      }
      int literal =
          search_.guide_ ? 2 * Space::first(task.component.set) : space_.pivot(task.component);
      if (announced(task)) {
        const bool crowded = crowd(task, literal) > crowd(task, negation(literal));
        if (crowded && search_.workers_.size() > 1) literal = negation(literal);
        crowd(task, literal)++;
      }
      frames_.push_back({std::move(task), tasks_.size(), literal, false, 0, 0});
      open_branch(frames_.back());
    }

    void spend(std::uint64_t work, Tally& tally) { work_ += work, tally.work += work; }

    bool enumerate(const Task& task, Frame& parent, Tally& tally) {
      const auto& [set, size] = task.component;
      if (!search_.enumerating_ || !small_.worth_trying(size)) return false;
      space_.renumber(set, small_.settled());
      const auto [models, steps] = small_.count(size);
      nodes_ += steps / kStepsPerNode;
      spend(kStepWork * steps, tally);
      if (!models) return false;
      tally.enumerated++;
      cache(task).store(set, task.hash, size, Value::of_small(models));
      parent.product = parent.product * Value::of_small(models);
      return true;
    }

    bool report() {
      const std::uint64_t fresh = std::exchange(work_, 0), work = search_.work += fresh;
      const std::uint64_t nodes = search_.nodes += std::exchange(nodes_, 0);
      search_.watch_->check(fresh);
      local_.grow(nodes);
      search_.shared_.grow(
          std::min(nodes / 2, kQuickBuckets + nodes / search_.settings_.nodes_per_bucket));
      return work < search_.until_ && !search_.over_;
    }

    void open_branch(Frame& frame) {
      const int literal = frame.literal;
      const Set& set = frame.task.component.set;
      if (frame.second && announced(frame.task)) {
        crowd(frame.task, negation(literal))--, crowd(frame.task, literal)++;
      }
      Set rest;
      frame.product = space_.assign(set, literal, rest);
      if (!search_.weights_.plain() && !frame.product.is_zero()) {
        space_.each_forced(set, literal, [&](int forced) {
          frame.product = frame.product * search_.weights_[forced];
        });
      }
      if (!frame.product.is_zero()) add_components(rest, frame);
    }

    void add_components(const Set& rest, Frame& frame) {
      const auto single = [&](int v) { frame.product = frame.product * search_.either_[v]; };
      const auto several = [&](Component<Set>&& component) {
        const std::uint64_t hash = Space::hash(component.set);
        tasks_.push_back({std::move(component), hash});
        cache(tasks_.back()).prefetch(hash);
      };
      if (search_.guide_) return space_.each_subtree(rest, search_.guide_.ends, single, several);
      space_.each_component(rest, single, several);
    }

    void finish(Frame& frame) {
      const auto& [component, hash] = frame.task;
      cache(frame.task).store(component.set, hash, component.size, frame.sum);
      if (announced(frame.task)) crowd(frame.task, frame.literal)--;
      Value& product = frames_.end()[-2].product;
      product = product * frame.sum;
      frames_.pop_back();
    }

    SearchIn& search_;
    std::conditional_t<kBitsets, const Space&, Space> space_;  // Lists need scratch space.
    Cache<Space> local_;
    SmallCounter small_;
    std::vector<Frame> frames_;
    std::vector<Task> tasks_;
    std::uint64_t nodes_ = 0, work_ = 0;  // Since the last report.
  };

  Guide guide_;
  Graph implied_;
  Space space_;
  Weights<Value> weights_;
  std::vector<Value> either_;
  SearchSettings settings_;
  bool enumerating_ = false;
  Cache<Space> shared_;
  std::vector<std::atomic<std::uint16_t>> crowds_;
  std::vector<std::unique_ptr<Worker>> workers_;
  Watch* watch_ = nullptr;
  std::uint64_t until_ = 0;
  std::atomic<bool> over_ = false;
};

template <int kWords = 2>
std::unique_ptr<Search> make_search(const Cnf& cnf, const Weights<Value>& weights,
                                    const SearchSettings& settings, Watch& watch) {
  if (!settings.words) {
    return std::make_unique<SearchIn<SparseSpace>>(cnf, weights, settings, watch);
  }
  if constexpr (kWords < 256) {
    constexpr int kNext = kWords < 16 ? 2 * kWords : 4 * kWords;
    if (settings.words > kWords) return make_search<kNext>(cnf, weights, settings, watch);
  }
  if (cnf.variables > 64 * kWords) throw std::invalid_argument("the bitsets are too short");
  return std::make_unique<SearchIn<DenseSpace<kWords>>>(cnf, weights, settings, watch);
}

}  // namespace sharp2sat
