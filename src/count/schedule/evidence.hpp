#pragma once

#include "count/schedule/scheduler.hpp"

namespace maybelog::count {

/// Schedules the open answers, and throws `ImpossibleEvidence` if the problem's evidence has probability 0.
void schedule_given_evidence(const Problem& problem, Aim aim, const Settings& settings,
                             std::span<Outcome> outcomes, Budget& budget, Workers& workers);

}  // namespace maybelog::count
