// The oracle's terms to and from ProbLog text. It reads no quotes and no block comments.
#pragma once

#include <string>
#include <string_view>

#include "oracle/term.hpp"

namespace maybelog::oracle {

/// Each `_` becomes a variable of its own whose name starts with `_`. Directives are skipped.
Clauses parse(std::string_view text);
Term parse_term(std::string_view text);

std::string print(const Term& term);
/// A clause a line, after the directives that the clauses need. Variables that start with `_` print as `_`.
std::string print(const Clauses& clauses);

}  // namespace maybelog::oracle
