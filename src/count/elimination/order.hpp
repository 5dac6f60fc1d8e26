// The order in which variables are eliminated, which decides the size of the tables.
#pragma once

#include <optional>
#include <vector>

#include "count/elimination/network.hpp"

namespace maybelog::count::elimination {

/// The variants below this are the plain heuristics. The others repeat them with noise.
constexpr unsigned plain_variants = 5;

/// The variables that are not fixed, each accumulator before the variable that reads it. Nothing if that
/// would need a table of more than `most_cells`.
std::optional<std::vector<VariableId>> greedy_order(const Network& network, const std::vector<bool>& is_fixed,
                                                    unsigned variant, double most_cells, Work& work);

}  // namespace maybelog::count::elimination
