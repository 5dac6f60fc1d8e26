// The first look at each clause, as it is read.
#pragma once

#include "program/clause.hpp"
#include "store/table.hpp"

namespace maybelog::rewrite {

/// Refuses what is wrong whether or not a query reaches it: a bad probability, or a clause for a built-in.
void check_clause(const Clause& clause, const Symbols& symbols);
/// Refuses rows for a predicate that the language keeps for itself.
void check_table(Signature signature, const Place& place, const Symbols& symbols);

/// If the clause is a ground fact or a ground choice among facts, adds its rows and returns true.
/// A choice takes its number from `choice_count`.
bool store_facts(const Clause& clause, Database& database, std::uint32_t& choice_count, Symbols& symbols);

}  // namespace maybelog::rewrite
