// The meaning of a ground program, by its definition: enumerate the worlds, and evaluate each.
#pragma once

#include <optional>

#include "oracle/ground.hpp"
#include "programs/case.hpp"

namespace maybelog::oracle {

/// The program as text, with what the engine must make of it. Under `depth`, an atom holds only by a
/// derivation that low.
programs::Case solve(const Clauses& clauses, std::optional<unsigned> depth = {});

}  // namespace maybelog::oracle
