// One round of grounding: runs its joins in parallel and merges what they find into the model.
//
// Work is cut up by constants, never by the number of threads, and batches are merged in a fixed order. So
// rows and instances have the same numbers on any number of threads.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "reason/ground/merge.hpp"

namespace maybelog::reason {

class Round {
 public:
  Round(Model& model, Context& context);

  /// The plan must stay in place until `run` returns.
  void add_join(const Plan& plan, std::span<const RowRange> ranges);
  /// Runs the joins added since the last call. Returns false, leaving the rest undone, as soon as the model
  /// has more than `max_derivations`.
  bool run(std::uint64_t max_derivations);

 private:
  /// The joins under way at once. Their batches are merged together.
  static constexpr std::size_t wave_joins = 16;

  struct Task {
    const Plan* plan;
    std::size_t first_range;  // In `ranges_`
    std::size_t turn = 0;     // Its place among the tasks of its head
  };

  void add_task(const Plan& plan, std::span<const RowRange> ranges);
  void update_indexes();
  PredicateId head_of(const Task& task) const { return model_.rules.rules[task.plan->rule].head.predicate; }
  void interleave_heads();
  bool reads_own_heads() const;
  std::size_t start_joins();
  void merge_and_fill(std::span<Batch> batches, std::size_t rows);
  void drop_finished_joins();

  Model& model_;
  Context& context_;
  std::vector<Task> tasks_;
  std::vector<RowRange> ranges_;
  std::vector<const Loop*> stale_indexes_;
  std::size_t next_task_ = 0;
  std::array<Join, wave_joins> joins_;
  std::size_t active_ = 0;                                // How many of them are under way
  std::array<std::array<Batch, wave_joins>, 2> batches_;  // Of this wave and the one before
  Merge merge_;
};

}  // namespace maybelog::reason
