// Programs in ProbLog's syntax.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/symbols.hpp"
#include "program/clause.hpp"

namespace maybelog::read {

/// Receives each clause as soon as it is read, so that a million facts are never held as clauses.
using ClauseSink = std::function<void(Clause&&)>;

struct WholeTable;
using TableSink = std::function<void(WholeTable&&)>;

/// Reads a source of `script`, and obeys its directives: `consult` reads further files, once each and
/// relative to the file that names them, `unknown(fail)` marks the script, and the tables of `csv_load` and
/// `sqlite_load` go to `tables`, if that is given.
void read_problog(const Source& source, Script& script, Symbols& symbols, Notes& notes,
                  const ClauseSink& sink, const TableSink& tables = {});

/// Whether the file at `path` is a source of `script`, under whatever name.
bool has_read(const Script& script, const std::string& path);

/// Reads a query given apart from any program, with or without a final dot. An atom, negated or not,
/// gives the clause `query(Atom)`. A rule gives itself, and then the query for its head.
std::vector<Clause> read_query(const Source& source, Symbols& symbols, Notes& notes);

}  // namespace maybelog::read
