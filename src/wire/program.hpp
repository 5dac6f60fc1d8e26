// Clauses and tables as parts of a message. They keep their places, so that a fault found in another process
// still names the user's file and line.
#pragma once

#include "program/clause.hpp"
#include "store/table.hpp"
#include "wire/symbols.hpp"

namespace maybelog::wire {

void put_clauses(SymbolPacker& packer, std::span<const Clause* const> clauses);
/// Adds them and their sources to `script`.
void get_clauses(SymbolUnpacker& unpacker, Script& script);

void put_tables(SymbolPacker& packer, const Database& database);
Database get_tables(SymbolUnpacker& unpacker);

}  // namespace maybelog::wire
