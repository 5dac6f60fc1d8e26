// Syntax errors. Each looks at the tokens around the fault for the mistake that most likely caused it.
#pragma once

#include "read/problog/lexer.hpp"

namespace maybelog::read {

/// `found` stands where a term should start.
[[noreturn]] void fail_missing_term(const Source& source, const Token& previous, const Token& found);
/// `found` follows a whole term, and neither continues it, nor closes `open`, nor ends the clause.
[[noreturn]] void fail_after_term(const Source& source, const Token& previous, const Token& found,
                                  const Token* open);
/// Neither operator may be an operand of the other.
[[noreturn]] void fail_clash(Location location, const Operator& first, const Operator& second);
[[noreturn]] void fail_variable_as_name(const Source& source, const Token& variable);

[[noreturn]] void fail_arity(Location location, std::size_t arity);
[[noreturn]] void fail_nesting(Location location);

}  // namespace maybelog::read
