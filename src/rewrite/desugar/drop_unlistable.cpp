// `0.5::up(X).` holds for any X with probability 0.5, so it has no place in a list of the whole model.
#include <fmt/core.h>

#include "program/print.hpp"
#include "rewrite/magic/modes.hpp"
#include "rewrite/passes.hpp"

namespace maybelog::rewrite {

void drop_unlistable(RuleSet& rules, Context& context) {
  const Graph by_head = rules.rules_by_head();
  Modes modes(rules, by_head, context);
  std::vector<Rule> kept;
  for (const Rule& rule : rules.rules) {
    if (!rule.is_optional ||
        modes.can_call(rule.body[0].predicate, Adornment(rule.head.arguments.size(), 'f'))) {
      kept.push_back(rule);
    } else {
      context.notes.add(fmt::format("--all leaves out {}, which needs values from its caller",
                                    to_text(rules[rule.head.predicate].signature, context.symbols)));
    }
  }
  rules.rules = std::move(kept);
}

}  // namespace maybelog::rewrite
