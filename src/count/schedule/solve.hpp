#pragma once

#include "count/schedule/scheduler.hpp"

namespace maybelog::count {

/// Works on every answer whose outcome names no method yet. The last `observation_count` roots of `piece` are
/// the evidence, and the others the answers. Throws `ImpossibleEvidence` if the evidence has probability 0,
/// and `Stopped` at a limit, with the outcomes as far as they have come.
void solve(Piece piece, std::size_t observation_count, const Assignment& assignment);

}  // namespace maybelog::count
