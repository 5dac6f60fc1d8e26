// Predicates whose arguments are goals.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "program/clause.hpp"

namespace maybelog::rewrite {

struct MetaPredicate {
  enum class Kind : std::uint8_t {
    control,  ///< A conjunction, a disjunction or a negation, written as a term
    call,
    forall,
    aggregate,  ///< It binds its last argument alone
    subquery,
    library,  ///< It has clauses, which pass its first argument to call/N
  };

  /// Whether the argument at this position is a goal, once it has been given `added` more arguments.
  bool takes_goal_at(std::size_t position) const {
    return position < 32 && (goal_positions >> position & 1) != 0;
  }

  Kind kind;
  std::uint32_t goal_positions;  ///< A bit for each
  std::uint32_t added = 0;
};

std::optional<MetaPredicate> find_meta_predicate(std::string_view name, std::size_t arity);

/// Whether the term is a name or a compound, which tells the predicate that it calls.
bool is_written_out(const Term& term, const Symbols& symbols);
/// The goal that a term stands for. A variable stands for a call of its value.
Goal goal_of(const Term& term, Symbols& symbols);

}  // namespace maybelog::rewrite
