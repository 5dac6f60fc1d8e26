// The one operation on diagrams, from which negated edges give all others.
//
// A small conjunction is the usual recursion. On large diagrams each step of that would wait for main memory
// several times, so a large one goes breadth first: down the levels to find the pairs of nodes that it needs,
// and up again to make their results. The pairs of one level do not depend on each other, so their memory is
// loaded ahead. This also needs no call stack, and can be taken up again if the work runs out.
#pragma once

#include <array>
#include <functional>
#include <queue>
#include <vector>

#include "count/diagrams/diagram.hpp"
#include "count/method.hpp"

namespace maybelog::count {

class Conjoiner {
 public:
  using Edge = Diagrams::Edge;

  explicit Conjoiner(Diagrams& diagrams) : diagrams_(diagrams) { forget(); }

  /// If it throws `OutOfWork`, little is lost: the next call that has work to do first finishes this one.
  Edge conjunction(Edge left, Edge right, Work& work) {
    const Result known = look_up(ordered(left, right));
    return known < pending ? known : compute(ordered(left, right), work);
  }
  bool is_idle() const { return results_.empty(); }
  /// Empties the cache, as is needed once the nodes have been renumbered. It must be idle.
  void forget();

 private:
  struct Pair {
    bool operator==(const Pair&) const = default;

    Edge left;
    Edge right;
  };
  /// An edge, or `pending` plus the number of the task that will give it.
  using Result = std::uint32_t;
  static constexpr Result pending = 1U << 31;
  static constexpr Result unknown = ~Result{0};

  struct Cached {
    Pair pair;
    Result result;
  };
  struct Split {
    std::uint32_t level;
    std::array<Pair, 2> branches;  ///< Low, then high
  };
  struct Task {
    Pair pair;
    std::uint32_t number;
    std::array<Pair, 2> branches;  ///< Once it is expanded, each has its `Result` as `left`.
  };

  static Pair ordered(Edge left, Edge right) { return {std::min(left, right), std::max(left, right)}; }
  Cached& cached(Pair pair) {
    return cache_[(mix_hash(mix_hash(0, pair.left), pair.right) >> 32) & (cache_.size() - 1)];
  }
  Result look_up(Pair pair) {
    if (pair.left == Diagrams::never || pair.left == Diagrams::negation(pair.right)) return Diagrams::never;
    if (pair.left == Diagrams::always || pair.left == pair.right) return pair.right;
    const Cached& entry = cached(pair);
    return entry.pair == pair ? entry.result : unknown;
  }
  Split split(Pair pair) const;
  void fit_cache(Budget& budget);

  Edge compute(Pair pair, Work& work);
  Result recurse(Pair pair);
  Result request(Pair pair);
  void expand(std::span<Task> tasks);
  void reduce(std::uint32_t level, std::span<Task> tasks);
  void finish_tasks(Work& work);

  Diagrams& diagrams_;
  FlatArray<Cached> cache_;  ///< A new result takes the place of an old one.
  std::size_t recursive_steps_ = 0;
  std::uint32_t steps_left_ = 0;  ///< To the recursion under way

  std::vector<FlatArray<Task>> tasks_;                                                         ///< By level
  FlatArray<Edge> results_;                                                                    ///< By task
  std::priority_queue<std::uint32_t, std::vector<std::uint32_t>, std::greater<>> unexpanded_;  ///< Levels
  std::vector<std::uint32_t> unreduced_;
  std::size_t tasks_done_ = 0;  ///< In the level in hand
};

}  // namespace maybelog::count
