// From what the user gave to the rules that the reasoner runs.
#pragma once

#include <optional>

#include "program/rule.hpp"
#include "rewrite/desugar/names.hpp"

namespace maybelog::rewrite {

/// What of the user's program the rewrites must leave, at a rising cost in speed.
enum class Keep {
  answers,
  coins,        ///< Each coin that the requests depend on, in the rules as written, is still reached
  steps,        ///< Each step of each derivation is an instance of a rule as the user wrote it
  derivations,  ///< Besides, each such instance is there
};

struct Settings {
  bool query_all = false;
  std::optional<unsigned> depth;
  bool magic = true;
  Keep keep = Keep::answers;
  bool separates_queries = false;  ///< Or else those on one predicate share their answers
  bool keeps_sure_coins = true;    ///< Those of probability 1, which a circuit or an explanation may vary
};

/// Plain rules that mean what the clauses do, with those of the resolver set aside.
RuleSet to_rules(const Input& input, const Settings& settings, Context& context);
/// From those to the rules that run.
RuleSet optimise(RuleSet rules, const Database& database, const Settings& settings, Context& context);

}  // namespace maybelog::rewrite
