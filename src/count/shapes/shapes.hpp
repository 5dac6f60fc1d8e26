#pragma once

#include <span>

#include "base/budget.hpp"
#include "base/workers.hpp"
#include "count/shapes/shape.hpp"
#include "lineage/probability.hpp"

namespace maybelog::count {

/// Settles the answers that are small, on every core, and leaves the others as they are. Unlike the other
/// methods it reads the whole lineage in place, since cutting a piece would cost more than counting it.
/// Unless `is_forced`, it compiles nothing for a handful of answers. Returns how many it has settled.
std::size_t count_by_shapes(const ShapeSource& source, std::span<const Literal> answers, bool is_forced,
                            std::span<Probability> probabilities, Budget& budget, Workers& workers);

}  // namespace maybelog::count
