// Reads arbitrary text as rules. It must be accepted or refused with an `InputError` that is safe to show,
// and every constant in it must read back as it prints.
//
// The first byte chooses the reader: `q` a query, `d` VLog's rules, `a` AnyBURL's, any other ProbLog's.
#pragma once

#include <string_view>

#include "program/print.hpp"
#include "read/rules/rule_files.hpp"
#include "read/text/encoding.hpp"
#include "require.hpp"

namespace maybelog::fuzz {

inline void check_reads_back(SymbolId symbol, Symbols& symbols) {
  Notes notes;
  const Source source("printed", "p(" + to_text(symbol, symbols) + ")");
  require(printable(source.text()) == source.text(), "control codes in " + printable(source.text()));
  try {
    const Term term = read::read_query(source, symbols, notes)[0].heads[0].atom.arguments[0].arguments.at(0);
    require(term.is_ground() && instantiate(term, {}, symbols) == symbol, "another term: " + source.text());
  } catch (const InputError& error) {
    // Wrapping a term may take it past the limit on nesting.
    require(source.text().size() > max_nesting / 2, error.what());
  }
}

inline void check_term(const Term& term, const Clause& clause, Symbols& symbols) {
  if (term.is_ground()) return check_reads_back(instantiate(term, {}, symbols), symbols);
  require(!to_text(term, clause.variable_names, symbols).empty(), "a term prints as nothing");
  for (const Term& argument : term.arguments) {
    if (argument.is_ground()) check_reads_back(instantiate(argument, {}, symbols), symbols);
  }
}

inline void check_goal(const Goal& goal, const Clause& clause, Symbols& symbols) {
  if (goal.kind == Goal::Kind::call) check_term(goal.call, clause, symbols);
  for (const Goal& part : goal.parts) check_goal(part, clause, symbols);
}

inline void read_program(std::string_view input) {
  if (input.empty()) return;
  Symbols symbols;
  Notes notes;
  Script script;
  const std::string_view text = input.substr(1, read::valid_utf8_length(input.substr(1)));
  const Source& source = script.add_source("input", std::string(text));
  const read::ClauseSink check = [&](Clause&& clause) {
    for (const Head& head : clause.heads) check_term(head.atom, clause, symbols);
    check_goal(clause.body, clause, symbols);
  };
  try {
    switch (input[0]) {
      case 'q':
        for (Clause& clause : read::read_query(source, symbols, notes)) check(std::move(clause));
        break;
      case 'd': read::read_dlog(source, symbols, check); break;
      case 'a': read::read_anyburl(source, symbols, notes, check); break;
      default: read::read_problog(source, script, symbols, notes, check);
    }
  } catch (const InputError& error) {
    require_safe(error);
  }
}

}  // namespace maybelog::fuzz
