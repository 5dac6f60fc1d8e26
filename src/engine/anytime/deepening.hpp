// Iterative deepening, for a run that is stopped. Demand can explode before the first answer is derived, and
// a huge lineage can resist every bound, where a small `--depth` would have given both in a moment. So the
// run is repeated at rising depths, and each answer keeps its highest lower bound.
#pragma once

#include <vector>

#include "engine/run.hpp"

namespace maybelog {

class Deepening {
 public:
  /// A timeout leaves no time afterwards, so this arranges to suspend the run shortly before.
  explicit Deepening(Run& run);
  Deepening(const Deepening&) = delete;
  Deepening& operator=(const Deepening&) = delete;
  ~Deepening();

  /// If the run was stopped, adds the answers that it lacks and raises its lower bounds. Frees the lineage.
  void improve(GroundQueries& queries, count::Result& result);

 private:
  /// The answers of one group at any depth so far.
  struct Found {
    write::AnswerGroup empty_group;
    Relation arguments;
    FlatArray<double> lower_bounds;  ///< By row
  };

  void deepen(double run_seconds, double end, const std::atomic<bool>* interrupt);
  bool finishes(const Options& options);
  void keep(const write::AnswerTable& table, std::span<const Probability> probabilities);
  void merge_into(GroundQueries& queries, FlatArray<Probability>& probabilities);

  Run& run_;
  std::vector<Found> found_;  // By group of answers, which are the same at every depth
  unsigned finished_ = 0;     // All depths below this have finished, or a deeper one has
  unsigned too_deep_;         // The least depth that is not worth trying
};

}  // namespace maybelog
