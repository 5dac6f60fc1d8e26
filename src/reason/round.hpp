// One round of grounding: runs its joins in parallel and merges what they find into the model.
//
// Work is cut up by constants, never by the number of threads, and batches are merged in a fixed order. So
// rows and instances have the same numbers on any number of threads.
#pragma once

#include <cstdint>
#include <vector>

#include "reason/join.hpp"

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
  struct Task {
    const Plan* plan;
    std::size_t first_range;  // In `ranges_`
  };

  void add_task(const Plan& plan, std::span<const RowRange> ranges);
  void update_indexes();
  void pick_coins(Join& join);
  void merge(std::span<Join> joins);
  void merge_batch(Join& join);

  Model& model_;
  Context& context_;
  std::vector<Task> tasks_;
  std::vector<RowRange> ranges_;
  std::vector<const Step*> stale_indexes_;
  std::vector<Join> joins_;
};

}  // namespace maybelog::reason
