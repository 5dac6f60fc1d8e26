// Seeded random programs that the oracle can solve.
#pragma once

#include <cstdint>

#include "oracle/term.hpp"
#include "programs/case.hpp"

namespace maybelog::oracle {

struct Generated {
  Clauses clauses;
  programs::Case solved;
};

/// A program with an answer that takes several coins or, now and then, one that must be refused.
Generated generate(std::uint64_t seed);

}  // namespace maybelog::oracle
