#pragma once

#include <functional>

#include "count/elimination/tables.hpp"
#include "count/random.hpp"

namespace maybelog::count::elimination {

using VisitEntry =
    std::function<void(std::size_t world, const Network::Factor& factor, const Network::Entry& entry)>;

/// Picks worlds of the network, and visits the entry that each has in every factor. With a generator they are
/// independent draws. With none, the maximised variables take their best values. Returns the network's total,
/// and visits nothing if that is 0.
Number trace_back(const Job& job, std::size_t world_count, Random* random, const VisitEntry& visit);

}  // namespace maybelog::count::elimination
