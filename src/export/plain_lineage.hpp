// A part of a lineage over independent coins alone, as other solvers expect it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/budget.hpp"
#include "explain/wording.hpp"

namespace maybelog::exports {

struct PlainLineage {
  static constexpr AtomId root{1};

  Lineage lineage;                 ///< It has no choices, and at least one coin
  std::vector<std::string> names;  ///< By coin
};

/// In DIMACS, variables count from 1 and a negation is a minus sign.
inline int variable_of(Literal coin) {
  const int variable = static_cast<int>(index_of(coin.coin())) + 1;
  return coin.is_negated() ? -variable : variable;
}

// Each of these appends the formula, after the `comments`, and throws `Error` if it would be too large.
void write_dnf(std::string& out, const PlainLineage& formula, const std::string& comments, Budget& budget);
void write_cnf(std::string& out, const PlainLineage& formula, const std::string& comments, Budget& budget);

}  // namespace maybelog::exports
