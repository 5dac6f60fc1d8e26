#pragma once

#include "engine/engine.hpp"

namespace maybelog::programs {

/// Gives `facts` the rows that the engine has, with those that its queries need in a saved database. Of every
/// third table, half stay in memory.
void move_to_saved_database(Engine& engine, Facts& facts, const Options& options);

}  // namespace maybelog::programs
