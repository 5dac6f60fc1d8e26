#pragma once

#include <span>

#include "base/workers.hpp"
#include "count/schedule/contest.hpp"
#include "count/schedule/problem.hpp"

namespace maybelog::count {

/// When an answer needs no more work.
enum class Aim : std::uint8_t {
  precise,   ///< It is as precise as the settings ask.
  possible,  ///< It is known whether its probability is 0.
  recorded,  ///< It is exact, and by a method whose arithmetic makes a circuit.
};

/// Works on every answer whose outcome names no method yet. Throws `Stopped` at a limit, with `outcomes` as
/// far as they have come.
void schedule(const Problem& problem, Aim aim, const Settings& settings, std::span<Outcome> outcomes,
              Budget& budget, Workers& workers);

}  // namespace maybelog::count
