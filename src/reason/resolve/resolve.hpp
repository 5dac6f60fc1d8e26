#pragma once

#include <functional>
#include <optional>

#include "base/context.hpp"
#include "lineage/lineage.hpp"
#include "reason/model.hpp"

namespace maybelog::reason {

/// The exact probabilities of answers given evidence, for subquery/2,3. Nothing if the evidence is
/// impossible.
using Counter = std::function<std::optional<std::vector<double>>(
    const Lineage& lineage, std::span<const Literal> answers, std::span<const Literal> evidence)>;

/// Adds to a grounded model what its resolved requests need. Throws `Stopped` at a limit, and `InputError` if
/// a rule faults, lacks a value or keeps growing.
void resolve(Model& model, const Counter& counter, Context& context);

}  // namespace maybelog::reason
