// A program as one question needs it: with some clauses replaced, and with other queries. The program itself
// stays as it was.
#pragma once

#include <chrono>
#include <deque>
#include <functional>
#include <unordered_map>

#include "engine/run.hpp"

namespace maybelog::tasks {

/// A ground atom as one symbol, and where the user names it.
struct Mention {
  SymbolId atom;
  Location location;
};

Signature signature_of(SymbolId atom, const Symbols& symbols);

class Variant {
 public:
  /// Throws `UsageError` if an option is out of range.
  Variant(Engine& engine, const Options& options);

  Symbols& symbols() { return engine_.symbols(); }
  /// In the program's order.
  const std::vector<const Clause*>& clauses() const { return clauses_; }

  void drop_queries();
  const Clause& add(Clause clause);
  const Clause& replace(std::size_t position, Clause clause);
  /// Adds `query(atom) :- body.`
  void ask(Term atom, Goal body = {}, bool allows_unknown = false);
  /// Queries each of these, with one clause for each predicate.
  void ask(std::span<const Mention> atoms);

  /// The atoms of one predicate, as a pattern and as a goal that binds its variables to each of them in turn.
  struct Listing {
    Term pattern;
    Goal goal;
  };
  std::vector<Listing> list(std::span<const Mention> atoms);
  /// A name that the program does not use.
  SymbolId new_name(SymbolId after);

  /// The start of the line, if that is in a text of the program.
  Location locate(Origin origin) const;

  /// For a run. The time limit is what is left of it.
  Inputs inputs();
  Options options() const;

 private:
  Engine& engine_;
  Options options_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Facts facts_;
  std::vector<const Clause*> clauses_;
  std::deque<Clause> own_;
  bool allows_unknown_;
  std::size_t names_ = 0;
};

/// `heads :- body.`, whose variables are numbered below `variable_count`.
Clause clause_of(std::vector<Head> heads, Goal body, std::size_t variable_count);

/// The lineage of each answer, by its atom. An atom that is missing holds in no world.
class AnswerLiterals {
 public:
  AnswerLiterals(const GroundQueries& queries, Symbols& symbols);

  Literal operator[](SymbolId atom) const {
    const auto found = literals_.find(atom);
    return found == literals_.end() ? Literal::never() : found->second;
  }

 private:
  std::unordered_map<SymbolId, Literal> literals_;
};

}  // namespace maybelog::tasks
