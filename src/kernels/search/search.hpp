// The search engine: branch on a variable, split into components, and cache their counts.
#pragma once

#include <optional>

#include "numbers/integer.hpp"
#include "numbers/weights.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/team.hpp"
#include "search/cache.hpp"
#include "search/small.hpp"
#include "search/spaces.hpp"

namespace sharp2sat {

struct SearchSettings {
  std::span<const int> order;  // Unless empty: the last free variable is the one to branch on.
  std::uint64_t nodes;
  std::size_t bytes;
  int threads;
};

template <class Number>
struct SearchResult {
  std::optional<Number> count;  // Absent if the nodes ran out.
  std::uint64_t nodes = 0;
  std::size_t total_reach = 0;
  // The size and the nodes of each subproblem that took longer than any before it.
  std::vector<std::pair<int, std::uint64_t>> records;
};

// Every thread runs the same depth-first search, and learns the others' results from the cache.
// At a large subproblem it takes first the branch that fewer threads are in.
template <class Space, class Number>
class Search {
  using Set = typename Space::Set;

 public:
  Search(const Graph& implied, const Weights<Number>& weights, SearchSettings settings,
         Watch& watch)
      : space_(implied, watch),
        weights_(weights),
        settings_(settings),
        watch_(watch),
        shared_(settings.bytes),
        crowds_(settings.threads > 1 ? kCrowds : 0) {
    for (int literal = 0; literal < implied.size(); literal += 2) {
      either_.push_back(weights[literal] + weights[literal + 1]);
    }
    places_.resize(settings.order.size());
    for (int i = 0; i < int(places_.size()); i++) places_[settings.order[i]] = i;
    if constexpr (kCanEnumerate) enumerating_ = weights.plain() && !space_.some_literal_fails();
  }

  SearchResult<Number> run() {
    std::vector<SearchResult<Number>> results(settings_.threads);
    Team(settings_.threads, watch_).run(results.size(), [&](std::size_t thread) {
      Worker worker(*this, results[thread]);
      dispatch([&] { worker.run(); });
      over_ = true;
    });
    auto result =
        std::find_if(results.begin(), results.end() - 1, [](auto& r) { return bool(r.count); });
    result->nodes = nodes_, result->total_reach = space_.total_reach();
    return std::move(*result);
  }

 private:
  // Smaller subproblems are cheaper to count again than to fetch from main memory.
  static constexpr int kSharedFrom = 12, kLocalBytes = 1 << 19;
  static constexpr std::uint64_t kQuickBuckets = 1 << 17;
  static constexpr int kAnnouncedFrom = 32, kCrowds = 1 << 16;
  static constexpr bool kBitsets = !std::is_same_v<Space, SparseSpace>;
  static constexpr bool kCanEnumerate = kBitsets && std::is_same_v<Number, Integer>;
  static constexpr std::size_t kStepsPerNode = 256;

  struct Task {
    Component<Set> component;
    std::uint64_t hash;
  };

  struct Frame {
    Task task;
    std::size_t first_task;  // Tasks from here on are the components of the open branch.
    int literal;
    bool second;
    std::uint64_t nodes_before;
    Number sum, product;
  };

  // The stack is explicit, so its depth has no limit.
  class Worker {
   public:
    Worker(Search& search, SearchResult<Number>& result)
        : search_(search), result_(result), space_(search.space_), local_(kLocalBytes) {}

    void run() {
      frames_.push_back({{}, 0, 0, true, 0, 0, 1});
      add_components(space_.all(), frames_.back());
      while (true) {
        Frame& frame = frames_.back();
        if (tasks_.size() > frame.first_task) {
          if (!start_task(frame)) return;
          continue;
        }
        frame.sum = frame.sum + frame.product;
        if (!frame.second) {
          frame.second = true, frame.literal = negation(frame.literal);
          open_branch(frame);
        } else if (frames_.size() > 1) {
          finish(frame);
        } else {
          result_.count = frame.sum;
          search_.nodes_ += nodes_ - reported_;
          return;
        }
      }
    }

   private:
    Cache<Space, Number>& cache(const Task& task) {
      return task.component.size < kSharedFrom ? local_ : search_.shared_;
    }

    bool announced(const Task& task) const {
      return task.component.size >= kAnnouncedFrom && search_.settings_.threads > 1;
    }

    // Counts the threads inside a branch. Collisions only change the order of the work.
    std::atomic<std::uint16_t>& crowd(const Task& task, int literal) {
      return search_.crowds_[(2 * (task.hash >> 32) + (literal & 1)) % kCrowds];
    }

    bool start_task(Frame& parent) {
      Task task = std::move(tasks_.back());
      tasks_.pop_back();
      if (Number known; cache(task).find(task.component.set, task.hash, known)) {
        parent.product = parent.product * known;
        return true;
      }
      nodes_++;
      if ((unchecked_ += task.component.size) > 1 << 12 && !report()) return false;
      if constexpr (kCanEnumerate) {
        if (enumerate(task, parent)) return true;
      }
      int literal = pivot(task.component);
      if (announced(task)) {
        if (crowd(task, literal) > crowd(task, negation(literal))) literal = negation(literal);
        crowd(task, literal)++;
      }
      frames_.push_back({std::move(task), tasks_.size(), literal, false, nodes_, 0, 0});
      open_branch(frames_.back());
      return true;
    }

    bool enumerate(const Task& task, Frame& parent) {
      const auto& [set, size] = task.component;
      if (!search_.enumerating_ || !small_.worth_trying(size)) return false;
      space_.renumber(set, small_.left());
      const auto [models, steps] = small_.count(size);
      nodes_ += steps / kStepsPerNode;
      if (!models) return false;
      cache(task).store(set, task.hash, size, models);
      parent.product = parent.product * models;
      return true;
    }

    int pivot(const Component<Set>& component) {
      if (search_.places_.empty()) return space_.pivot(component);
      int last = 0;
      Space::each_member(component.set, [&](int v) { last = std::max(last, search_.places_[v]); });
      return 2 * search_.settings_.order[last];
    }

    bool report() {
      const std::uint64_t fresh = nodes_ - std::exchange(reported_, nodes_);
      unchecked_ = 0;
      search_.watch_.check(fresh);
      const std::uint64_t nodes = search_.nodes_ += fresh;
      // Most hits are on recent entries, so a large cache hardly repays its page faults.
      local_.grow(nodes), search_.shared_.grow(std::min(nodes / 2, kQuickBuckets + nodes / 64));
      return nodes < search_.settings_.nodes && !search_.over_;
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
      space_.each_component(rest, single, [&](Component<Set>&& component) {
        const std::uint64_t hash = Space::hash(component.set);
        tasks_.push_back({std::move(component), hash});
        cache(tasks_.back()).prefetch(hash);
      });
    }

    void finish(Frame& frame) {
      const auto& [component, hash] = frame.task;
      cache(frame.task).store(component.set, hash, component.size, frame.sum);
      if (announced(frame.task)) crowd(frame.task, frame.literal)--;
      if (const std::uint64_t spent = nodes_ - frame.nodes_before + 1; spent > record_) {
        result_.records.emplace_back(component.size, record_ = spent);
      }
      Number& product = frames_.end()[-2].product;
      product = product * frame.sum;
      frames_.pop_back();
    }

    Search& search_;
    SearchResult<Number>& result_;
    std::conditional_t<kBitsets, const Space&, Space> space_;  // Lists need scratch space.
    Cache<Space, Number> local_;
    SmallCounter small_;
    std::vector<Frame> frames_;
    std::vector<Task> tasks_;
    std::uint64_t nodes_ = 0, reported_ = 0, unchecked_ = 0, record_ = 0;
  };

  Space space_;
  const Weights<Number>& weights_;
  std::vector<Number> either_;
  std::vector<int> places_;
  SearchSettings settings_;
  bool enumerating_ = false;
  Watch& watch_;
  Cache<Space, Number> shared_;
  std::vector<std::atomic<std::uint16_t>> crowds_;
  alignas(64) std::atomic<std::uint64_t> nodes_ = 0;
  std::atomic<bool> over_ = false;
};

inline constexpr int kUsualWords = 16, kMostWords = 256;

// Beyond the usual widths, a bitset is only shorter than a list of neighbours in a dense formula.
inline bool searches_bitsets(const Cnf& cnf) {
  const std::size_t n = cnf.variables;
  const bool dense = cnf.clauses.size() >= n * n / 16;
  return cnf.variables <= 64 * (dense ? kMostWords : kUsualWords);
}

template <class Number, int kWords = 1>
SearchResult<Number> search(const Cnf& cnf, const Weights<Number>& weights, SearchSettings settings,
                            Watch& watch) {
  if (!searches_bitsets(cnf)) {
    return Search<SparseSpace, Number>(cnf.implications(), weights, settings, watch).run();
  }
  if constexpr (kWords < kMostWords) {
    constexpr int kNext = kWords < kUsualWords ? 2 * kWords : 4 * kWords;
    if (cnf.variables > 64 * kWords) return search<Number, kNext>(cnf, weights, settings, watch);
  }
  return Search<DenseSpace<kWords>, Number>(cnf.implications(), weights, settings, watch).run();
}

}  // namespace sharp2sat
