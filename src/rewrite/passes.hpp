// The rewrites from rules to rules, in the order in which they run. Most have a file of their name.
#pragma once

#include "base/context.hpp"
#include "program/rule.hpp"
#include "store/table.hpp"

namespace maybelog::rewrite {

/// Withdraws the queries of `--all` on predicates that cannot list their facts, with a note.
void drop_unlistable(RuleSet& rules, Context& context);

/// Leaves only the derivations of height at most `depth`, by copying predicates for each height.
/// Throws `InputError` where negation or evidence would keep the result from being a lower bound.
void limit_depth(RuleSet& rules, unsigned depth, Context& context);

/// Leaves to the resolver the requests that joins cannot answer, and sets aside the rules that those reach.
/// After this, the order of a body among the other rules no longer affects its meaning.
void choose_resolved(RuleSet& rules, bool may_linearize, Context& context);

/// Makes a rule of probability 1 a plain one.
void drop_sure_coins(RuleSet& rules, const Symbols& symbols);

/// Where a predicate is only another's name or transpose, uses the other.
void inline_aliases(RuleSet& rules, const Database& database, bool auxiliaries_only, Budget& budget);

/// Drops a body atom that the others imply in every world, and a rule that needs its own head.
void drop_implied_atoms(RuleSet& rules, Budget& budget);

/// Makes each transitive closure linear, in a form that magic sets can run from either end.
/// With `doubling_only`, only where that leaves some of the rule's own instances, and makes no others.
void linearize_closures(RuleSet& rules, bool doubling_only);

/// Moves the atoms that share an otherwise unused variable to a rule of their own.
void factor_bodies(RuleSet& rules, Budget& budget);

/// Guards the rules so that they derive only what the queries need, and turns negated atoms into `Negation`s.
/// Unless `everywhere`, only predicates that cannot do without their caller's values are guarded.
void apply_magic_sets(RuleSet& rules, const Database& database, bool everywhere, Context& context);

/// Where a body is joined on a value that it computes, stores that value, so that it can be looked up.
void store_computed(RuleSet& rules, const Database& database, Budget& budget);

/// Lets a query that only picks rows of a predicate read them in place. No two queries may share their
/// answers.
void select_answers(RuleSet& rules);

/// Puts the rules that were set aside after the others, and turns their negated atoms into `Negation`s.
void restore_set_aside(RuleSet& rules);

/// Ranks negations by the strata of `rules`, in which they are still negated atoms.
void rank_negations(std::span<Negation> negations, const RuleSet& rules);

}  // namespace maybelog::rewrite
