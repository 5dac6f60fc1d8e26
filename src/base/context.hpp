#pragma once

#include "base/budget.hpp"
#include "base/source.hpp"
#include "base/symbols.hpp"
#include "base/workers.hpp"

namespace maybelog {

/// What every stage of a run shares.
struct Context {
  Symbols& symbols;
  Notes& notes;
  Budget& budget;
  Workers& workers;
};

}  // namespace maybelog
