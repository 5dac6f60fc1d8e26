#include "reason/resolve/code.hpp"

#include <algorithm>

namespace maybelog::reason {
namespace {

/// Trying fewer rules than this costs no more than finding the right one.
constexpr std::size_t min_indexed_rules = 4;

}  // namespace

Code::Code(const RuleSet& rules, Unifier& unifier, Context& context)
    : unifier_(unifier),
      symbols_(context.symbols),
      rules_(rules.rules.size()),
      predicates_(rules.predicates.size()) {
  const auto intern = [&](const Atom& atom) {
    std::vector<SymbolId> terms;
    for (const Term& argument : atom.arguments) terms.push_back(unifier.intern(argument));
    return terms;
  };
  const Components strata = strong_components(rules.dependencies());
  Pacer pacer(context.budget);
  for (std::uint32_t position = 0; position < rules.rules.size(); ++position) {
    const Rule& rule = rules.rules[position];
    if (!rule.is_resolved) continue;
    pacer.step(rule.body.size());
    RuleCode& code = rules_[position] = {
        intern(rule.head), {}, static_cast<std::uint32_t>(rule.variable_count()), rules.is_internal(rule)};
    PredicateCode& predicate = predicates_[index_of(rule.head.predicate)];
    // A query is listed first, in case a limit stops the search for its proofs.
    predicate.rules.insert(rule.only_mentions ? predicate.rules.begin() : predicate.rules.end(), position);
    for (const Atom& atom : rule.body) {
      code.goals.push_back(intern(atom));
      predicate.inspects |= inspects(atom.builtin);
      if (atom.is_builtin()) continue;
      predicate.is_recursive |=
          strata.of_vertex[index_of(atom.predicate)] == strata.of_vertex[index_of(rule.head.predicate)];
    }
  }
  for (std::size_t i = 0; i < predicates_.size(); ++i) {
    PredicateCode& predicate = predicates_[i];
    predicate.is_stored = rules.predicates[i].role == Role::given;
    predicate.has_rows_and_rules = predicate.rules.size() > 1 &&
                                   rules.rules[predicate.rules[0]].clause == nullptr &&
                                   rules.predicates[i].role == Role::derived;
    if (predicate.rules.size() >= min_indexed_rules) index(predicate, rules);
  }
  for (const PredicateId whole : rules.whole) predicates_[index_of(whole)].is_stored = true;
  for (const Aggregate& aggregate : rules.aggregates) {
    predicates_[index_of(aggregate.result)].aggregate = &aggregate;
    predicates_[index_of(aggregate.result)].item = unifier.intern(aggregate.item);
  }
  for (const Negation& negation : rules.negations)
    predicates_[index_of(negation.absent)].negated = negation.negated;
}

std::uint64_t Code::key_of(SymbolId term) const {
  if (symbols_.kind(term) != SymbolKind::compound) return index_of(term);
  return std::uint64_t{symbols_.arguments_of(term).size()} << 32 | index_of(symbols_.functor_of(term));
}

void Code::index(PredicateCode& predicate, const RuleSet& rules) {
  for (const std::uint32_t rule : predicate.rules) {
    const RuleCode& code = rules_[rule];
    if (code.head.empty()) return;
    // A compound in a head is an equation at the start of the body.
    const bool is_equated = !code.goals.empty() && rules.rules[rule].body[0].builtin == Builtin::unify &&
                            code.goals[0][0] == code.head[0];
    const SymbolId first = is_equated && unifier_.is_variable(code.head[0]) ? code.goals[0][1] : code.head[0];
    if (unifier_.is_variable(first)) return predicate.by_first_argument.clear();
    predicate.by_first_argument[key_of(first)].push_back(rule);
  }
}

std::span<const std::uint32_t> Code::rules_for(PredicateId predicate, Tuple call) const {
  const PredicateCode& code = (*this)[predicate];
  if (code.aggregate != nullptr) return std::span((*this)[code.aggregate->partial].rules).subspan(1, 1);
  if (code.by_first_argument.empty() || unifier_.is_variable(call[0])) return code.rules;
  const auto found = code.by_first_argument.find(key_of(call[0]));
  return found != code.by_first_argument.end() ? found->second : std::span<const std::uint32_t>{};
}

}  // namespace maybelog::reason
