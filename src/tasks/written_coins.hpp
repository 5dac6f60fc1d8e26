// A world has the coins that the queries and the evidence depend on, in the rules as they were written.
#pragma once

#include "engine/coins.hpp"

namespace maybelog::tasks {

/// Whether there is no query, so that a world is shown by its coins. Notes it if there is no evidence either.
bool shows_coins(const Inputs& inputs, const Options& options);

/// Reasons, in a run that keeps coins. Every coin of the lineage is then one that the user wrote, and every
/// choice has all its alternatives.
class WrittenCoins {
 public:
  explicit WrittenCoins(Run& run);

  GroundQueries queries;
  Coins coins;
};

}  // namespace maybelog::tasks
