// Which calls can run. Plain Datalog lists its facts for any call, but `0.5::up(X).` or
// `w(T) :- T > 0, S is T-1, w(S).` has something to derive only for a value that the caller supplies.
#pragma once

#include <deque>
#include <map>
#include <vector>

#include "base/context.hpp"
#include "program/schedule.hpp"

namespace maybelog::rewrite {

/// By predicate, whether it or one that it calls makes values, or needs values from its caller. For these,
/// bindings and the order of goals decide whether a run ends, and not only how soon.
std::vector<bool> find_procedural(const RuleSet& rules);

class Modes {
 public:
  Modes(const RuleSet& rules, const Graph& rules_by_head, Context& context);

  bool is_procedural(PredicateId predicate) const { return procedural_[index_of(predicate)]; }
  /// Whether such a call gives every variable of every rule that it reaches a value.
  bool can_call(PredicateId predicate, const Adornment& adornment);

 private:
  /// A call is taken to be possible until one of its rules shows otherwise.
  struct Call {
    PredicateId predicate;
    Adornment adornment;
    bool is_possible = true;
    std::vector<Call*> callers;
  };

  Call& call(PredicateId predicate, const Adornment& adornment);
  bool binds_all(const Rule& rule, Call& caller);

  const RuleSet& rules_;
  const Graph& rules_by_head_;
  Context& context_;
  std::vector<bool> procedural_;
  std::map<std::pair<PredicateId, Adornment>, Call> calls_;
  std::deque<Call*> unchecked_;
};

}  // namespace maybelog::rewrite
