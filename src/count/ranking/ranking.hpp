// Counting for `--best` and `--above`. An answer is counted only until its upper bound falls below the cutoff
// of its query: the least probability that is asked for, or the lower bound that enough other answers have.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "count/count.hpp"

namespace maybelog::count {

struct Ranking {
  std::optional<std::size_t> best;
  double above = 0;
  std::span<const std::uint32_t> queries;  ///< By answer: the number of its query, from 0
};

/// The answers that bounds have not ruled out.
struct Contenders {
  std::vector<std::uint32_t> answers;  ///< Their positions in the question, in rising order
  Result result;                       ///< With a probability for each of them
};

/// Like `count`, it never throws `Stopped`.
Contenders count_contenders(const Question& question, const Ranking& ranking, const Settings& settings,
                            Budget& budget, Workers& workers);

}  // namespace maybelog::count
