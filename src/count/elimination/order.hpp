// The order in which variables are eliminated, which decides the size of the tables.
#pragma once

#include <optional>
#include <vector>

#include "count/elimination/network/network.hpp"

namespace maybelog::count::elimination {

enum class Heuristic : std::uint8_t {
  weighted_fill,  ///< An edge counts as the product of its ends' sizes.
  fill,
  size,
  /// Layer by layer, which is best for a model that is long and narrow, such as one that unfolds in time.
  forwards,
  backwards,
};

/// The variants below this are those heuristics. The others repeat them with noise.
constexpr unsigned plain_variants = 5;

/// The variables that are not fixed, each accumulator before the variable that reads it. Those that are
/// maximised or kept come last. Nothing if that would need a table of more than `most_cells`.
std::optional<std::vector<VariableId>> greedy_order(const Network& network, const std::vector<bool>& is_fixed,
                                                    unsigned variant, double most_cells, Work& work);

}  // namespace maybelog::count::elimination
