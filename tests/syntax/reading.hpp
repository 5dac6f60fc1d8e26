// Reads texts, and shows the clauses in a form with no operators, so that tests see their structure.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "read/problog/problog.hpp"

namespace maybelog {

struct Reading {
  Reading& problog(const std::string& text, const std::string& name = "test.pl");
  Reading& query(const std::string& text);
  Reading& dlog(const std::string& text);
  Reading& anyburl(const std::string& text);

  /// Every clause on a line of its own.
  std::string shown() const;
  std::string show(const Term& term, const Clause& clause) const;
  std::string show(const Goal& goal, const Clause& clause) const;

  Symbols symbols;
  Notes notes;
  Script script;
  read::ClauseSink sink = [this](Clause&& clause) { script.clauses.push_back(std::move(clause)); };
};

/// The message of the `InputError` that `action` throws, or "no fault".
std::string fault_of(const std::function<void()>& action);

std::string repeated(const std::string& text, std::size_t count);

}  // namespace maybelog
