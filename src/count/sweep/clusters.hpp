// Groups edges whose conditions share coins, and lists what each group can do as a whole. A sweep then takes
// a group in one step, so that its states need not remember any coin.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "count/sweep/network.hpp"

namespace maybelog::count::sweep {

/// The most literals in a condition, and the most that an atom there may unfold to, which also limits
/// recursion.
constexpr std::uint32_t largest_condition = 48;

struct ConditionalEdge {
  Network::Edge edge;
  std::vector<Literal> condition;  ///< The edge is open if all of these hold.
};

/// Nothing if some cluster has too many edges or coins to enumerate.
std::optional<std::vector<Network::Cluster>> form_clusters(const Piece& piece,
                                                           std::span<const ConditionalEdge> edges,
                                                           Work& work);

}  // namespace maybelog::count::sweep
