// The search engine: branch on a variable, split into components, and cache their counts.
#pragma once

#include <optional>

#include "numbers/weights.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/team.hpp"
#include "search/cache.hpp"
#include "search/spaces.hpp"

namespace sharp2sat {

struct SearchLimits {
  std::uint64_t nodes;
  std::size_t cache_entries, bytes;
  int threads;
};

template <class Number>
struct SearchResult {
  std::optional<Number> count;  // Absent if the nodes ran out.
  std::uint64_t nodes = 0;
  // The size and the nodes of each subproblem that took longer than any before it.
  std::vector<std::pair<int, std::uint64_t>> records;
};

// Every thread runs the same depth-first search, and learns the others' results from the cache.
// At a large subproblem it takes first the branch that fewer threads are in.
template <class Space, class Number>
class Search {
  using Set = typename Space::Set;

 public:
  Search(const Graph& implied, const Weights<Number>& weights, SearchLimits limits, Watch& watch)
      : space_(implied, watch),
        weights_(weights),
        limits_(limits),
        watch_(watch),
        shared_(limits.cache_entries, limits.bytes),
        crowds_(limits.threads > 1 ? kCrowds : 0) {
    for (int literal = 0; literal < implied.size(); literal += 2) {
      either_.push_back(weights[literal] + weights[literal + 1]);
    }
  }

  SearchResult<Number> run() {
    std::vector<SearchResult<Number>> results(limits_.threads);
    Team(limits_.threads, watch_).run(results.size(), [&](std::size_t thread) {
      Worker worker(*this, results[thread]);
      dispatch([&] { worker.run(); });
      over_ = true;
    });
    auto result = std::find_if(results.begin(), results.end() - 1, [](auto& r) { return bool(r.count); });
    result->nodes = nodes_;
    return std::move(*result);
  }

 private:
  // Smaller subproblems are cheaper to count again than to fetch from main memory.
  static constexpr int kSharedFrom = 12, kLocalEntries = 1 << 12;
  static constexpr int kAnnouncedFrom = 32, kCrowds = 1 << 16;

  struct Task {
    Component<Set> component;
    std::uint64_t hash;
  };

  struct Frame {
    Task task;
    std::size_t first_task;  // Tasks from here on are the components of the open branch.
    int next_literal;        // -1 in the second branch.
    std::uint64_t nodes_before;
    Number sum, product;
  };

  // The stack is explicit, so its depth has no limit.
  class Worker {
   public:
    Worker(Search& search, SearchResult<Number>& result)
        : search_(search),
          result_(result),
          space_(search.space_),
          local_(std::min<std::size_t>(kLocalEntries, search.limits_.cache_entries), 1 << 22) {}

    void run() {
      frames_.push_back({{}, 0, -1, 0, 0, 1});
      add_components(space_.all(), frames_.back());
      while (true) {
        Frame& frame = frames_.back();
        if (tasks_.size() > frame.first_task) {
          if (!start_task(frame)) return;
          continue;
        }
        frame.sum = frame.sum + frame.product;
        if (frame.next_literal >= 0) {
          open_branch(frame, std::exchange(frame.next_literal, -1));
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
      return task.component.size >= kAnnouncedFrom && search_.limits_.threads > 1;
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
      if ((unchecked_ += task.component.size) > 1 << 14 && !report()) return false;
      int& literal = task.component.first_literal;
      if (announced(task)) {
        if (crowd(task, literal) > crowd(task, negation(literal))) literal = negation(literal);
        crowd(task, literal)++;
      }
      const int first = literal;
      frames_.push_back({std::move(task), tasks_.size(), negation(first), nodes_, 0, 0});
      open_branch(frames_.back(), first);
      return true;
    }

    bool report() {
      const std::uint64_t fresh = nodes_ - std::exchange(reported_, nodes_);
      unchecked_ = 0;
      search_.watch_.check(fresh);
      return (search_.nodes_ += fresh) < search_.limits_.nodes && !search_.over_;
    }

    void open_branch(Frame& frame, int literal) {
      const Set& set = frame.task.component.set;
      if (frame.next_literal < 0 && announced(frame.task)) {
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
      space_.each_component(rest, [&](Component<Set>&& component) {
        if (component.size == 1) {
          frame.product = frame.product * search_.either_[variable_of(component.first_literal)];
          return;
        }
        const std::uint64_t hash = Space::hash(component.set);
        tasks_.push_back({std::move(component), hash});
        cache(tasks_.back()).prefetch(hash);
      });
    }

    void finish(Frame& frame) {
      const auto& [component, hash] = frame.task;
      cache(frame.task).store(component.set, hash, component.size, frame.sum);
      if (announced(frame.task)) crowd(frame.task, negation(component.first_literal))--;
      if (const std::uint64_t spent = nodes_ - frame.nodes_before + 1; spent > record_) {
        result_.records.emplace_back(component.size, record_ = spent);
      }
      Number& product = frames_.end()[-2].product;
      product = product * frame.sum;
      frames_.pop_back();
    }

    Search& search_;
    SearchResult<Number>& result_;
    Space space_;
    Cache<Space, Number> local_;
    std::vector<Frame> frames_;
    std::vector<Task> tasks_;
    std::uint64_t nodes_ = 0, reported_ = 0, unchecked_ = 0, record_ = 0;
  };

  Space space_;
  const Weights<Number>& weights_;
  std::vector<Number> either_;
  SearchLimits limits_;
  Watch& watch_;
  Cache<Space, Number> shared_;
  std::vector<std::atomic<std::uint16_t>> crowds_;
  alignas(64) std::atomic<std::uint64_t> nodes_ = 0;
  std::atomic<bool> over_ = false;
};

template <class Number, int kWords = 1>
SearchResult<Number> search(const Cnf& cnf, const Weights<Number>& weights, SearchLimits limits,
                            Watch& watch) {
  if constexpr (kWords > 16) {
    return Search<SparseSpace, Number>(cnf.implications(), weights, limits, watch).run();
  } else if (cnf.variables > 64 * kWords) {
    return search<Number, 2 * kWords>(cnf, weights, limits, watch);
  } else {
    return Search<DenseSpace<kWords>, Number>(cnf.implications(), weights, limits, watch).run();
  }
}

}  // namespace sharp2sat
