// A miner gives many of its rules a confidence of 1. Without their coins, what they derive from certain facts
// is certain too, and needs no lineage.
#include "program/arithmetic.hpp"
#include "rewrite/passes.hpp"

namespace maybelog::rewrite {

void drop_sure_coins(RuleSet& rules, const Symbols& symbols) {
  for (Rule& rule : rules.rules) {
    if (!rule.toss || !rule.ground.empty()) continue;
    const Choice& choice = rules.choices[rule.toss->choice];
    if (choice.is_fixed && choice.probabilities.size() == 1 &&
        evaluate_probabilities(choice.probabilities, {}, symbols)[0] == 1)
      rule.toss.reset();
  }
}

}  // namespace maybelog::rewrite
