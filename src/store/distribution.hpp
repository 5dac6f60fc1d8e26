// How the values of one column are spread, as far as a sample shows.
#pragma once

#include <vector>

#include "base/symbols.hpp"

namespace maybelog {

/// Each share is a fraction of the column's rows.
struct Distribution {
  struct Common {
    SymbolId value;
    double share;
  };

  double share_of(SymbolId value) const;
  /// The mean share of a value that is drawn from another column. It is high if both have the same hubs.
  double share_of(const Distribution& keys) const;

  double distinct = 1;         ///< About how many values it has, and at least 1
  std::vector<Common> common;  ///< The few that stand out, or all if there are only a few
  double rare_share = 1;       ///< Of each other value
  double own_share = 1;        ///< The mean share of the value in one of its own rows
};

}  // namespace maybelog
