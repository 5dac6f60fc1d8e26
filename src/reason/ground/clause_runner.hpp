// Runs the rules that stand for ground clauses. A clause looks its goals up one by one, and where a fact may
// yet be derived it waits for that very fact. So the time is linear in the text, in any order of clauses.
#pragma once

#include <unordered_map>
#include <vector>

#include "base/context.hpp"
#include "reason/model.hpp"

namespace maybelog::reason {

class ClauseRunner {
 public:
  /// Gives the clauses' coins their probabilities, and asks about their negated atoms.
  ClauseRunner(Model& model, const Components& strata, Context& context);

  /// Makes the clauses of a rule ready to be tried, once its stratum is entered.
  void start(std::uint32_t rule);
  /// Wakes the clauses that wait for the rows which the relation has gained since the last call.
  void notice_growth(PredicateId predicate);
  /// Tries the clauses that are ready, until there are none.
  void run();

 private:
  struct Attempt {
    std::uint32_t rule;
    std::uint32_t clause;  // In `Rule::ground`
    std::uint32_t found;   // So many of its first goals are known to hold
  };
  struct Waiting {
    Row noticed = 0;
    std::unordered_map<std::uint32_t, std::vector<Attempt>> by_hash;
  };

  /// They last until the next call.
  Tuple arguments_of(const Term& atom);
  void attempt(Attempt attempt);

  Model& model_;
  const Components& strata_;
  Context& context_;
  Pacer pacer_;
  std::vector<Attempt> ready_;
  std::unordered_map<PredicateId, Waiting> waiting_;
  std::vector<SymbolId> arguments_;
  std::vector<Row> body_;
};

}  // namespace maybelog::reason
