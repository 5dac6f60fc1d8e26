// The meaning of a ground program, by its definition: enumerate the worlds, and evaluate each.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "oracle/ground.hpp"
#include "programs/case.hpp"

namespace maybelog::oracle {

/// Some of the worlds of a batch, a bit each.
using WorldSet = std::uint64_t;

/// Up to 64 worlds, side by side.
struct Batch {
  std::vector<double> weights;                ///< Of each world
  std::vector<std::vector<WorldSet>> chosen;  ///< By choice and head
  std::vector<WorldSet> holds;                ///< By atom, in the well-founded model
  std::vector<WorldSet> undefined;            ///< By atom: where a loop through negation leaves it open

  WorldSet where(const Ground::Root& root) const {
    return root.negated ? ~holds[root.atom] : holds[root.atom];
  }
  double weight_of(WorldSet worlds) const;
};

/// Visits every world of positive probability. Under `depth`, an atom holds only by a derivation that low.
void for_each_batch(const Ground& ground, std::optional<unsigned> depth,
                    const std::function<void(const Batch&)>& visit);

/// The program as text, with what the engine must make of it.
programs::Case solve(const Clauses& clauses, std::optional<unsigned> depth = {});

}  // namespace maybelog::oracle
