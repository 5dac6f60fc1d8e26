// Runs one method once, without the scheduler, and makes networks for it to run on.
#pragma once

#include <vector>

#include "count/method.hpp"
#include "count/small_lineage.hpp"

namespace maybelog::count {

/// What the method reports on the simplified example before its work runs out.
std::vector<Probability> attempt_once(void (*method)(Attempt&), const Example& example,
                                      const Settings& settings, std::uint64_t work = Work::unlimited);

/// Reachability among a few nodes, with an answer for each and two for conjunctions. The seed also decides
/// whether there are two-way links, nodes that fail, choices between edges, and evidence. The evidence may be
/// impossible.
Example small_network(std::uint32_t seed);

/// Two-way links that are open with one probability. The answer is that opposite corners are connected.
Example grid(std::uint32_t rows, std::uint32_t columns, double probability);

/// The exact answers by decision diagrams, or nothing if the evidence is impossible.
std::optional<std::vector<double>> by_diagrams(const Example& example);

}  // namespace maybelog::count
