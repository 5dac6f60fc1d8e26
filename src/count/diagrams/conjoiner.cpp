#include "count/diagrams/conjoiner.hpp"

#include <algorithm>
#include <utility>

namespace maybelog::count {
namespace {

/// A conjunction that takes more goes breadth first. This also bounds the depth of the recursion.
constexpr std::uint32_t most_recursive_steps = 256;
/// The memory of so many tasks is loaded at once: enough to hide the wait, and it fits the first-level cache.
constexpr std::size_t batch_size = 32;
constexpr std::size_t least_cache_size = 256;
/// Up to this size the cache fits the processor's, and has an entry for each step taken.
constexpr std::size_t cheap_cache_size = 1 << 15;
/// Beyond it, a larger cache saves fewer steps than it costs in waiting for memory.
constexpr std::size_t nodes_per_cache_entry = 4;
/// The work for one pair of nodes: half on the way down, and half on the way up.
constexpr std::uint64_t half_step_work = 3;

}  // namespace

void Conjoiner::forget() {
  assert(is_idle());
  const std::size_t size =
      std::max(least_cache_size, std::min(cache_.size(), std::bit_floor(diagrams_.size())));
  tasks_.clear();
  cache_.clear();
  cache_.resize(size, {});
}

inline Conjoiner::Split Conjoiner::split(Pair pair) const {
  const Diagrams::Node left = diagrams_.node(pair.left);
  const Diagrams::Node right = diagrams_.node(pair.right);
  const std::uint32_t top = std::min(left.level, right.level);
  const std::uint32_t end = diagrams_.levels()[top].choice_end;
  const auto low = [&](Edge edge, const Diagrams::Node& node) { return node.level == top ? node.low : edge; };
  const auto high = [&](Edge edge, const Diagrams::Node& node) {
    if (node.level == top) return node.high;
    return node.level < end ? node.exit : edge;
  };
  return {top,
          {ordered(low(pair.left, left), low(pair.right, right)),
           ordered(high(pair.left, left), high(pair.right, right))}};
}

// The cache is also what keeps a pair from becoming two tasks, so it grows with them too.
void Conjoiner::fit_cache(Budget& budget) {
  const std::size_t wanted = std::max(std::min(recursive_steps_, cheap_cache_size),
                                      (diagrams_.size() + results_.size()) / nodes_per_cache_entry);
  if (wanted <= cache_.size()) return;
  if (results_.size() >= pending / 2) throw Stopped(Stop::memory);
  const std::size_t size = 2 * cache_.size();
  if (size > cheap_cache_size) budget.check_room(size * sizeof(Cached));
  for (const Cached& entry : std::exchange(cache_, FlatArray<Cached>(size, {}))) {
    if (entry.pair.left != Diagrams::never) cached(entry.pair) = entry;
  }
}

Conjoiner::Edge Conjoiner::compute(Pair pair, Work& work) {
  if (!is_idle()) finish_tasks(work);
  steps_left_ = most_recursive_steps;
  Result result = recurse(pair);
  if (result == unknown) {
    tasks_.resize(diagrams_.levels().size());
    result = request(pair);
  }
  const std::uint32_t steps = most_recursive_steps - steps_left_;
  recursive_steps_ += steps;
  fit_cache(work.budget());
  work.spend(2 * half_step_work * steps);
  if (result < pending) return result;
  finish_tasks(work);
  assert(cached(pair).pair == pair);
  return cached(pair).result;
}

/// Gives `unknown` if it runs out of steps. What it has found by then is in the cache.
Conjoiner::Result Conjoiner::recurse(Pair pair) {
  if (const Result known = look_up(pair); known != unknown || steps_left_ == 0) return known;
  --steps_left_;
  const auto [level, branches] = split(pair);
  const Result low = recurse(branches[0]);
  const Result high = low == unknown ? unknown : recurse(branches[1]);
  if (high == unknown) return unknown;
  const Edge result = diagrams_.make(level, low, high);
  cached(pair) = {pair, result};
  return result;
}

inline Conjoiner::Result Conjoiner::request(Pair pair) {
  if (const Result known = look_up(pair); known != unknown) return known;
  const auto [level, branches] = split(pair);
  const auto number = static_cast<std::uint32_t>(results_.size());
  results_.extend(1);
  if (tasks_[level].empty()) unexpanded_.push(level);
  tasks_[level].push_back({pair, number, branches});
  cached(pair) = {pair, pending + number};
  return pending + number;
}

void Conjoiner::expand(std::span<Task> tasks) {
  for (const Task& task : tasks) {
    for (const Pair branch : task.branches) {
      __builtin_prefetch(&cached(branch));
      diagrams_.prefetch(branch.left);
      diagrams_.prefetch(branch.right);
    }
  }
  for (Task& task : tasks) {
    for (Pair& branch : task.branches) branch.left = request(branch);
  }
}

// Each task overwrites its own place in the cache, so nothing there is pending at the end.
void Conjoiner::reduce(std::uint32_t level, std::span<Task> tasks) {
  for (Task& task : tasks) {
    for (Pair& branch : task.branches) {
      if (branch.left >= pending) branch.left = results_[branch.left - pending];
    }
    diagrams_.prefetch(level, task.branches[0].left, task.branches[1].left);
    __builtin_prefetch(&cached(task.pair));
  }
  for (const Task& task : tasks) {
    results_[task.number] = diagrams_.make(level, task.branches[0].left, task.branches[1].left);
    cached(task.pair) = {task.pair, results_[task.number]};
  }
}

void Conjoiner::finish_tasks(Work& work) {
  const auto in_batches = [&](std::span<Task> tasks, const auto& step) {
    while (tasks_done_ < tasks.size()) {
      const std::span<Task> batch =
          tasks.subspan(tasks_done_, std::min(batch_size, tasks.size() - tasks_done_));
      step(batch);
      tasks_done_ += batch.size();
      fit_cache(work.budget());
      work.spend(half_step_work * batch.size());
    }
    tasks_done_ = 0;
  };
  // A task requests only tasks of deeper levels, so the level in hand stays as it is.
  for (; !unexpanded_.empty(); unexpanded_.pop()) {
    in_batches(tasks_[unexpanded_.top()], [&](std::span<Task> batch) { expand(batch); });
    unreduced_.push_back(unexpanded_.top());
  }
  for (; !unreduced_.empty(); unreduced_.pop_back()) {
    const std::uint32_t level = unreduced_.back();
    in_batches(tasks_[level], [&](std::span<Task> batch) { reduce(level, batch); });
    tasks_[level].clear();
  }
  results_.clear();
}

}  // namespace maybelog::count
