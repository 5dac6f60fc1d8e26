// `p(X,Z) :- p(X,Y), p(Y,Z)` has an instance for every three nodes, and ties all pairs into one cycle. In any
// world it makes p the transitive closure of what p's other rules derive, so extending a path a step at a
// time derives the same, with one small cycle for each source.
#include <algorithm>

#include "rewrite/magic/modes.hpp"
#include "rewrite/passes.hpp"

namespace maybelog::rewrite {
namespace {

bool is_pair(const Atom& atom) {
  const std::vector<Term>& terms = atom.arguments;
  return terms.size() == 2 && terms[0].is_variable() && terms[1].is_variable() &&
         !same_argument(terms[0], terms[1]);
}

bool is_over_pairs(const Rule& rule, std::size_t body_size) {
  return rule.body.size() == body_size && rule.is_plain() && is_pair(rule.head) &&
         std::ranges::all_of(rule.body, is_pair);
}

bool has_ends(const Atom& atom, const Term& from, const Term& to) {
  return same_argument(atom.arguments[0], from) && same_argument(atom.arguments[1], to);
}

/// `p(X,Y) :- source(X,Y)`, or `p(X,Y) :- source(Y,X)` if `reversed`.
bool copies(const Rule& rule, PredicateId source, bool reversed) {
  return is_over_pairs(rule, 1) && rule.body[0].predicate == source &&
         has_ends(rule.body[0], rule.head.arguments[reversed ? 1 : 0], rule.head.arguments[reversed ? 0 : 1]);
}

/// Whether the rule is `p(X,Z) :- a(X,Y), b(Y,Z)` with p for a or b. If so, puts its atoms in that order.
bool chains(Rule& rule) {
  if (!is_over_pairs(rule, 2) || std::ranges::count(rule.body, rule.head.predicate, &Atom::predicate) == 0)
    return false;
  const std::vector<Term>& ends = rule.head.arguments;
  if (!same_argument(rule.body[0].arguments[0], ends[0])) std::swap(rule.body[0], rule.body[1]);
  const Term& middle = rule.body[0].arguments[1];
  return has_ends(rule.body[0], ends[0], middle) && has_ends(rule.body[1], middle, ends[1]);
}

void extend_by(Rule& chain, PredicateId step) {
  chain.body[0].predicate = chain.head.predicate;
  chain.body[1].predicate = step;
  chain.extends_closure = true;
}

/// The other rules of a doubly recursive predicate move to a new predicate of steps. So does symmetry: the
/// closure of a symmetric relation is symmetric.
void linearize_doubling(RuleSet& rules, std::span<const std::uint32_t> own, std::uint32_t doubling) {
  const PredicateId closure = rules.rules[doubling].head.predicate;
  const PredicateId step = rules.add_predicate(Role::derived, rules[closure].signature.name, 2);
  for (const std::uint32_t position : own) {
    Rule& rule = rules.rules[position];
    if (position == doubling) continue;
    if (copies(rule, closure, true)) rule.body[0].predicate = step;
    rule.head.predicate = step;
  }
  extend_by(rules.rules[doubling], step);
  rules.rules.push_back({{closure, first_variables(2)}, {{step, first_variables(2)}}});
}

void linearize(RuleSet& rules, std::span<const std::uint32_t> own, bool doubling_only) {
  for (const std::uint32_t position : own) {
    Rule& rule = rules.rules[position];
    if (!chains(rule)) continue;
    const PredicateId closure = rule.head.predicate;
    const PredicateId step = rule.body[rule.body[0].predicate == closure ? 1 : 0].predicate;
    if (step == closure) return linearize_doubling(rules, own, position);
    const bool starts_with_step =
        own.size() == 2 && copies(rules.rules[own[own[0] == position ? 1 : 0]], step, false);
    if (starts_with_step && !doubling_only) return extend_by(rule, step);
  }
}

}  // namespace

void linearize_closures(RuleSet& rules, bool doubling_only) {
  const std::vector<bool> procedural = find_procedural(rules);
  const Graph by_head = rules.rules_by_head();
  for (std::uint32_t predicate = 0; predicate < by_head.size(); ++predicate) {
    if (!procedural[predicate]) linearize(rules, by_head.targets(predicate), doubling_only);
  }
}

}  // namespace maybelog::rewrite
