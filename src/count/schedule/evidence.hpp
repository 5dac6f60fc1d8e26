// Whether the evidence can hold, and if not, which observations are to blame.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "count/schedule/scheduler.hpp"

namespace maybelog::count {

/// The first of these parts of the evidence that has probability 0.
std::optional<std::uint32_t> find_impossible_part(const Problem& problem,
                                                  std::span<const std::uint32_t> parts, Budget& budget,
                                                  Workers& workers);

/// The parts that no exact answer has shown to be possible on its way.
std::vector<std::uint32_t> unproven_parts(const Problem& problem, std::span<const Outcome> outcomes);

/// Throws `ImpossibleEvidence` if any of these parts has probability 0.
void check_parts(const Problem& problem, std::span<const std::uint32_t> parts, Budget& budget,
                 Workers& workers);

}  // namespace maybelog::count
