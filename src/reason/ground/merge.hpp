// Adds the batches of one wave of joins to the model. Each relation takes its batches in order, so that its
// rows are numbered alike in every run, and different relations take theirs at once.
//
// A fact that is asked for in several ways is derived by the copies of its rules for each guard, and each set
// of copies finds all its instances. Only those of the first guard to derive it, its owner, are recorded.
#pragma once

#include <vector>

#include "reason/ground/join.hpp"

namespace maybelog::reason {

class Merge {
 public:
  Merge(Model& model, Context& context);

  /// The batches must stay in place until `finish`.
  void prepare(std::span<const Batch> batches);
  std::size_t instances() const { return instances_; }
  /// Calls for different parts may run at once, and beside joins that read none of the heads.
  std::size_t parts() const { return heads_.size(); }
  void run_part(std::size_t part);
  /// Records the firings, and leaves nothing to merge.
  void finish();

 private:
  /// Counts the guards of one predicate from 1.
  using GuardNumber = std::uint8_t;
  /// Of a fact with no owner yet, and of a rule whose instances are all recorded.
  static constexpr GuardNumber no_guard = 0;

  struct Arrival {
    const Batch* batch;
    PredicateId head;
    bool is_deferred;
    std::size_t first_grounding;  // In `grounding_rows_`
    Firing firing;
    std::size_t new_facts;
    std::size_t new_instances;
  };

  void pick_coins(const Batch& batch);
  void insert(Arrival& arrival);

  Model& model_;
  Context& context_;
  std::vector<GuardNumber> guard_numbers_;      // By rule
  std::vector<FlatArray<GuardNumber>> owners_;  // By predicate and row
  std::vector<Arrival> arrivals_;
  std::vector<PredicateId> heads_;
  FlatArray<Row> grounding_rows_;
  std::size_t instances_ = 0;
  std::size_t facts_ = 0;     // In the whole model, given ones included
  std::size_t recorded_ = 0;  // The instances there
};

}  // namespace maybelog::reason
