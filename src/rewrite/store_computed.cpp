// A join cannot run arithmetic backwards. In `q(T) :- seen(S), between(1,N,T), S is T-1` it would try every T
// against every S. So the computed column is stored, where it gets an index like any other:
//
//     asked :- seen(S).
//     stored(T,S) :- asked, between(1,N,T), S is T-1.
//     q(T) :- seen(S), stored(T,S).
//
// `asked` has the variables that the two sides share. It keeps the rule from computing, and perhaps faulting,
// where it would not have as written.
#include <algorithm>

#include "program/schedule.hpp"
#include "rewrite/passes.hpp"
#include "store/relation.hpp"

namespace maybelog::rewrite {
namespace {

/// To run a loop this many times costs less than to store its rows.
constexpr double few_values = 8;

Bindings variables_of(std::span<const Atom> atoms) {
  Bindings variables;
  for (const Atom& atom : atoms) variables.bind(atom);
  return variables;
}

/// The goals to the left of `Result is Expression`.
struct Sides {
  std::vector<Atom> asking;     ///< Those that bind the result, with all that their built-ins may rely on
  std::vector<Atom> computing;  ///< The others
};

Sides split(std::span<const Atom> goals, VariableId result) {
  std::size_t relied_on = 0;
  for (std::size_t position = 0; position < goals.size(); ++position) {
    if (goals[position].is_builtin() && goals[position].mentions(result)) relied_on = position + 1;
  }
  Sides sides;
  for (std::size_t position = 0; position < goals.size(); ++position) {
    const bool asks = position < relied_on || goals[position].mentions(result);
    (asks ? sides.asking : sides.computing).push_back(goals[position]);
  }
  return sides;
}

class Storer {
 public:
  Storer(RuleSet& rules, const Database& database)
      : rules_(rules), database_(database), most_rows_(rules.predicates.size()) {
    for (const Rule& rule : rules.rules)
      most_rows_[index_of(rule.head.predicate)] +=
          rule.body.empty() && rule.ground.empty() ? 1 : few_values + 1;
    for (const Negation& negation : rules.negations) most_rows_[index_of(negation.absent)] = few_values + 1;
  }

  void run(Budget& budget) {
    for (Rule& rule : rules_.rules) {
      for (std::size_t position = 0; position < rule.body.size(); ++position) {
        if (rule.body[position].builtin != Builtin::is) continue;
        budget.check();
        if (store(rule, position)) position = 0;
      }
    }
    rules_.rules.insert(rules_.rules.end(), added_.begin(), added_.end());
  }

 private:
  /// Whether the atom is known to have few rows for each value of these variables.
  bool has_few_rows(const Atom& atom, const Bindings& given) const {
    if (atom.is_builtin() || index_of(atom.predicate) >= most_rows_.size()) return false;
    if (rules_[atom.predicate].role != Role::given) return most_rows_[index_of(atom.predicate)] <= few_values;
    Relation given_rows(database_, rules_[atom.predicate]);
    double rows = given_rows.size();
    for (std::uint32_t column = 0; column < given_rows.arity(); ++column) {
      if (given.has(atom.arguments[column])) rows *= given_rows.distribution(column).own_share;
    }
    return rows <= few_values;
  }

  Atom add_rule(std::vector<Term> arguments, std::vector<Atom> body, const Rule& served) {
    const SymbolId name = rules_[served.head.predicate].signature.name;
    const PredicateId predicate = rules_.add_predicate(Role::guard, name, arguments.size());
    added_.push_back(
        {{predicate, std::move(arguments), served.head.location}, std::move(body), served.clause});
    return added_.back().head;
  }

  /// Returns whether the `is` at this position was worth storing.
  bool store(Rule& rule, std::size_t position) {
    const Atom equation = rule.body[position];
    const Term& result = equation.arguments[0];
    if (!result.is_variable()) return false;
    const std::span<const Atom> goals(rule.body.data(), position);
    if (std::ranges::none_of(goals, [&](const Atom& goal) { return goal.mentions(result.variable); }))
      return false;
    Sides sides = split(goals, result.variable);
    const Bindings asking = variables_of(sides.asking);
    Bindings computing = variables_of(sides.computing);
    computing.bind(equation.arguments[1]);

    const auto loops = [&](const Atom& goal) {
      const bool may_loop = !goal.is_builtin() || goal.builtin == Builtin::between;
      return may_loop && !is_bound(asking.adornment(goal));
    };
    const auto asks_few = [&](const Atom& goal) {
      return goal.mentions(result.variable) && has_few_rows(goal, computing);
    };
    if (asking.has(equation.arguments[1]) || computing.has(result) ||
        std::ranges::none_of(sides.computing, loops) || std::ranges::any_of(sides.asking, asks_few))
      return false;

    std::vector<Term> shared = asking.variables();
    std::erase_if(shared, [&](const Term& variable) { return !computing.has(variable); });
    std::vector<Atom> body{add_rule(std::move(shared), sides.asking, rule)};
    body.insert(body.end(), sides.computing.begin(), sides.computing.end());
    body.push_back(equation);
    computing.bind(result);

    // The ordinary atoms stay, for their lineage.
    std::vector<Atom> kept = std::move(sides.asking);
    kept.push_back(add_rule(computing.variables(), std::move(body), rule));
    for (const Atom& goal : sides.computing) {
      if (!goal.is_builtin() && rules_[goal.predicate].has_lineage()) kept.push_back(goal);
    }
    kept.insert(kept.end(), rule.body.begin() + position + 1, rule.body.end());
    rule.body = std::move(kept);
    return true;
  }

  RuleSet& rules_;
  const Database& database_;
  std::vector<double> most_rows_;  // By derived predicate, if they are few
  std::vector<Rule> added_;
};

}  // namespace

void store_computed(RuleSet& rules, const Database& database, Budget& budget) {
  Storer(rules, database).run(budget);
}

}  // namespace maybelog::rewrite
