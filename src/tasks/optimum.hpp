// What `mpe`, `map` and `decide` have in common.
#pragma once

#include "count/worlds/worlds.hpp"
#include "engine/run.hpp"
#include "maybelog/tasks.hpp"

namespace maybelog::tasks {

/// Returns `pass()`, and turns impossible evidence into a fault of the input.
template <typename Pass>
auto count_worlds(Run& run, const GroundQueries& queries, const Pass& pass) try {
  auto result = pass();
  run.end_stage("counting");
  return result;
} catch (const count::ImpossibleEvidence& impossible) {
  queries.refuse(impossible, run.context().symbols);
}

/// All but the atoms and the score.
inline Optimum optimum_of(const count::Optimum& best, const Run& run) {
  const bool is_exact = best.stopped == Stop::none;
  return {.upper = best.upper,
          .kind = is_exact ? Kind::exact : Kind::bounds,
          .stopped = best.stopped,
          .statistics = run.statistics()};
}

}  // namespace maybelog::tasks
