// In `employee(X) :- person(X), works_for(X,D), organization(D)`, the domain and range of works_for already
// give the other two atoms. Left in, organization(D) ties each employee's lineage to that of every colleague.
//
// The test is Sagiv's for uniform equivalence: treat the other atoms' variables as constants, and see whether
// the rules without coins derive the atom. Those rules hold in every world, so no probability changes.
#include <algorithm>

#include "rewrite/magic/modes.hpp"
#include "rewrite/passes.hpp"

namespace maybelog::rewrite {
namespace {

/// Rules and facts tried for one question. Giving up only leaves the atom in.
constexpr std::size_t max_steps = 500;
/// Longer bodies are generated, and seldom redundant.
constexpr std::size_t max_body = 16;

/// Forward chaining from a few atoms, whose variables stand for themselves.
class Chase {
 public:
  Chase(const std::vector<Rule>& rules, const Graph& rules_by_use)
      : rules_(rules), rules_by_use_(rules_by_use) {}

  bool implies(std::vector<Atom> premises, const Atom& conclusion) {
    facts_ = std::move(premises);
    steps_ = 0;
    for (std::size_t next = 0; next < facts_.size() && steps_ < max_steps; ++next) {
      if (same_atom(facts_[next], conclusion)) return true;
      for (const std::uint32_t rule : rules_by_use_.targets(index_of(facts_[next].predicate))) {
        if (++steps_ >= max_steps) break;
        if (may_apply(rules_[rule])) apply(rules_[rule], 0, Values(rules_[rule].variable_count()));
      }
    }
    return is_known(conclusion);
  }

 private:
  using Values = std::vector<std::optional<Term>>;

  bool is_known(const Atom& atom) const {
    return std::ranges::any_of(facts_, [&](const Atom& fact) { return same_atom(fact, atom); });
  }

  bool may_apply(const Rule& rule) const {
    return std::ranges::all_of(rule.body, [&](const Atom& atom) {
      return std::ranges::count(facts_, atom.predicate, &Atom::predicate) > 0;
    });
  }

  static bool match(const Atom& pattern, const Atom& fact, Values& values) {
    for (std::size_t i = 0; i < pattern.arguments.size(); ++i) {
      const Term& argument = pattern.arguments[i];
      if (argument.is_variable() && !values[index_of(argument.variable)]) {
        values[index_of(argument.variable)] = fact.arguments[i];
      }
      if (!same_argument(value_of(argument, values), fact.arguments[i])) return false;
    }
    return true;
  }

  static const Term& value_of(const Term& argument, const Values& values) {
    return argument.is_variable() ? *values[index_of(argument.variable)] : argument;
  }

  void apply(const Rule& rule, std::size_t position, const Values& values) {
    if (position == rule.body.size()) {
      Atom head = rule.head;
      for (Term& argument : head.arguments) argument = Term(value_of(argument, values));
      if (!is_known(head)) facts_.push_back(std::move(head));
      return;
    }
    for (std::size_t fact = 0; fact < facts_.size() && steps_ < max_steps; ++fact) {
      if (facts_[fact].predicate != rule.body[position].predicate) continue;
      ++steps_;
      Values extended = values;
      if (match(rule.body[position], facts_[fact], extended)) apply(rule, position + 1, extended);
    }
  }

  const std::vector<Rule>& rules_;
  const Graph& rules_by_use_;
  std::vector<Atom> facts_;
  std::size_t steps_ = 0;
};

void minimize(Rule& rule, const RuleSet& rules, Chase& chase) {
  for (std::size_t position = rule.body.size(); position-- > 0;) {
    const Atom& atom = rule.body[position];
    if (!atom.must_hold() || rules[atom.predicate].role == Role::given) continue;
    std::vector<Atom> others;
    for (const Atom& other : rule.body) {
      // The atom may be there to protect this built-in, which the atoms after it would not.
      if (&other > &atom && can_fault(other.builtin)) break;
      if (&other != &atom && other.must_hold()) others.push_back(other);
    }
    if (chase.implies(std::move(others), atom)) rule.body.erase(rule.body.begin() + position);
  }
}

}  // namespace

void drop_implied_atoms(RuleSet& rules, Budget& budget) {
  const std::vector<bool> procedural = find_procedural(rules);
  const auto is_eligible = [&](const Rule& rule) {
    return !procedural[index_of(rule.head.predicate)] && rule.body.size() <= max_body;
  };
  const Graph rules_by_use =
      rules.rules_by_use([&](const Rule& rule) { return is_eligible(rule) && rule.is_plain(); });
  Chase chase(rules.rules, rules_by_use);
  for (Rule& rule : rules.rules) {
    budget.check();
    if (is_eligible(rule) && rule.body.size() > 1) minimize(rule, rules, chase);
  }
  std::erase_if(rules.rules, [&](const Rule& rule) {
    const auto is_head = [&](const Atom& atom) { return atom.must_hold() && same_atom(atom, rule.head); };
    return is_eligible(rule) && std::ranges::any_of(rule.body, is_head);
  });
}

}  // namespace maybelog::rewrite
