#include "rewrite/rewrite.hpp"

#include "rewrite/desugar/desugar.hpp"
#include "rewrite/passes.hpp"

namespace maybelog::rewrite {

RuleSet to_rules(const Input& input, const Settings& settings, Context& context) {
  RuleSet rules = desugar(input, settings, context);
  if (settings.query_all) drop_unlistable(rules, context);
  if (settings.depth) limit_depth(rules, *settings.depth, context);
  choose_resolved(rules, settings.keep != Keep::derivations, context);
  if (!settings.keeps_sure_coins) drop_sure_coins(rules, context.symbols);
  return rules;
}

RuleSet optimise(RuleSet rules, const Database& database, const Settings& settings, Context& context) {
  inline_aliases(rules, database, settings.keep != Keep::answers, context.budget);
  if (settings.keep == Keep::coins || settings.keep == Keep::steps) linearize_closures(rules, true);
  if (settings.keep == Keep::answers) {
    drop_implied_atoms(rules, context.budget);
    linearize_closures(rules, false);
    factor_bodies(rules, context.budget);
  }
  apply_magic_sets(rules, database, settings.magic, context);
  store_computed(rules, database, context.budget);
  if (settings.separates_queries) select_answers(rules);
  restore_set_aside(rules);
  return rules;
}

}  // namespace maybelog::rewrite
