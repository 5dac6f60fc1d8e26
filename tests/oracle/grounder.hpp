// Goals run from left to right, as in Prolog, but each call keeps a table of its answers and is run again
// until no table grows. A negation is assumed to succeed: the worlds decide it later.
//
// The same atom gets a separate number in each table, since `p(X) :- \+q(X), r(X)` means one thing when the
// caller binds X and another when it does not. The tables share their choices.
#pragma once

#include <deque>
#include <functional>
#include <set>

#include "oracle/ground.hpp"

namespace maybelog::oracle {

class Grounder {
 public:
  explicit Grounder(const Clauses& clauses);

  Ground run() &&;

 private:
  /// The table of a negation has one atom, which holds if the negated goal has any solution.
  struct Table {
    std::optional<std::size_t> index;
    Term call;
    std::vector<std::size_t> answers;
    std::vector<Ground::Rule> rules;
    std::set<std::size_t> callers;
  };
  /// A body, part of the way through.
  struct Attempt {
    std::vector<const Term*> goals;
    Bindings bindings;
    Ground::Rule rule;
    /// Calls give an answer for each proof, in Prolog's order, and not those of their tables.
    bool lists_proofs = false;
  };
  using OnSolution = std::function<void(Attempt&)>;
  using OnProof = std::function<void(const Term& answer, Ground::Rule rule)>;

  // In ground.cpp
  static Attempt attempt_at(const Clause& clause);
  std::size_t add_atom(const Term& atom);
  Table& table_for(const Term& goal, const Table& caller);
  void fill(Table& table);
  void resolve(const Term& call, bool lists_proofs, Table& caller, const OnProof& on_proof);
  std::size_t add_answer(Table& table, const Term& found);
  std::size_t choice_for(std::size_t clause, const Bindings& bindings);
  void solve(Attempt attempt, Table& caller, const OnSolution& on_solution);
  std::vector<Attempt> ways_past(const Term& goal, Attempt attempt, Table& caller);
  void find_roots(Table& start);
  void add_roots(const Term& statement, const Table& start, std::vector<Ground::Root>& roots);
  bool calls_itself(const Table& table) const;

  // In ground_aggregates.cpp
  bool gathers(const Table& table) const;
  void fill_aggregate(Table& table);
  std::vector<std::size_t> proofs_of(const Term& goal, Table& caller);

  const Clauses& written_;
  const Clauses clauses_;
  std::set<std::string> defined_;
  std::set<std::string> blockable_;
  std::deque<Table> tables_;
  std::deque<Term> made_goals_;
  std::map<std::string, std::size_t> table_of_;
  std::map<std::string, std::size_t> choice_of_;
  std::set<std::size_t> stale_;  ///< Tables that are new, or have read one that has grown since
  std::size_t steps_ = 0;
  Ground result_;
};

}  // namespace maybelog::oracle
