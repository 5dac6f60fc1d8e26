#include "rewrite/desugar/flatten.hpp"

#include <algorithm>
#include <iterator>
#include <map>

namespace maybelog::rewrite {
namespace {

/// Disjunctions are multiplied out up to this many branches, and named by auxiliary predicates beyond.
constexpr std::size_t max_branches = 64;

template <typename Visit>
void for_each_variable(const Goal& goal, bool under_negation_too, const Visit& visit) {
  if (goal.kind == Goal::Kind::negation && !under_negation_too) return;
  if (goal.kind == Goal::Kind::call) goal.call.for_each_variable(visit);
  for (const Goal& part : goal.parts) for_each_variable(part, under_negation_too, visit);
}

std::vector<Term> variables_in(const Term& term) {
  std::vector<Term> variables;
  term.for_each_variable([&](const Term& each) {
    if (std::ranges::count(variables, each.variable, &Term::variable) == 0) variables.push_back(each);
  });
  return variables;
}

std::vector<Conjunction> only(Conjunction conjunction) {
  std::vector<Conjunction> branches;
  branches.push_back(std::move(conjunction));
  return branches;
}

Atom builtin_atom(Builtin builtin, std::vector<Term> arguments, Location location, bool negated = false) {
  return {.arguments = std::move(arguments), .location = location, .builtin = builtin, .negated = negated};
}

}  // namespace

Flattener::Flattener(const Clause& clause, Names& names, RuleSet& rules, Symbols& symbols)
    : clause_(clause),
      names_(names),
      rules_(rules),
      symbols_(symbols),
      occurrences_(clause.variable_names.size()),
      variable_count_(clause.variable_names.size()) {
  const auto count = [&](const Term& term) { ++occurrences_[index_of(term.variable)]; };
  for (const Head& head : clause.heads) {
    head.atom.for_each_variable(count);
    if (head.probability) head.probability->for_each_variable(count);
  }
  for_each_variable(clause.body, true, count);
}

std::vector<Conjunction> Flattener::branches(const Goal& goal) {
  if (goal.kind == Goal::Kind::call) return call(goal);
  if (goal.kind == Goal::Kind::conjunction) return conjoin(goal);
  if (goal.kind == Goal::Kind::negation) return negate(goal, branches(goal.parts[0]));
  std::vector<Conjunction> all;
  for (const Goal& part : goal.parts) {
    for (Conjunction& branch : branches(part)) all.push_back(std::move(branch));
  }
  return all;
}

Atom Flattener::atom(PredicateId predicate, const Term& term, Conjunction& equations) {
  Atom atom{predicate, {}, term.location};
  for (const Term& argument : term.arguments) {
    atom.arguments.push_back(interned_if_ground(argument));
    if (!atom.arguments.back().is_compound()) continue;
    atom.arguments.back() = new_variable(argument.location);
    equations.push_back(builtin_atom(Builtin::unify, {atom.arguments.back(), argument}, argument.location));
  }
  return atom;
}

std::vector<Conjunction> Flattener::conjoin(const Goal& goal) {
  std::vector<Conjunction> product = only({});
  for (const Goal& part : goal.parts) {
    std::vector<Conjunction> factors = branches(part);
    if (product.size() > 1 && factors.size() > 1 && product.size() * factors.size() > max_branches) {
      factors = only({define_auxiliary(variables_of(part, false), std::move(factors), part.location)});
    }
    std::vector<Conjunction> extended;
    for (Conjunction& branch : product) {
      for (const Conjunction& factor : factors) {
        Conjunction& atoms =
            extended.emplace_back(&factor == &factors.back() ? std::exchange(branch, {}) : branch);
        atoms.insert(atoms.end(), factor.begin(), factor.end());
      }
    }
    product = std::move(extended);
  }
  return product;
}

std::vector<Conjunction> Flattener::call(const Goal& goal) {
  const Term& term = goal.call;
  const std::string_view name = symbols_.text_of(term.symbol);
  if (term.is_constant() && name == "true") return only({});
  if (term.is_constant() && (name == "fail" || name == "false")) return {};

  const std::optional<BuiltinName> builtin = names_.builtin(term, clause_);
  if (!builtin) {
    const PredicateId predicate = names_.predicate(term, clause_);
    if (name == "memberchk" && rules_[predicate].role == Role::library)
      return only({first_match(goal, predicate)});
    return only(call_of(predicate, term));
  }
  if (builtin->builtin != Builtin::unify) {
    return only({builtin_atom(builtin->builtin, term.arguments, term.location, builtin->negated)});
  }
  Conjunction atoms;
  std::vector<Conjunction> unified;
  if (equate(term.arguments[0], term.arguments[1], term.location, atoms)) unified = only(std::move(atoms));
  return builtin->negated ? negate(goal, std::move(unified)) : unified;
}

/// The atom, after the equations for its compound arguments.
Conjunction Flattener::call_of(PredicateId predicate, const Term& term) {
  Conjunction atoms;
  Atom called = atom(predicate, term, atoms);
  atoms.push_back(std::move(called));
  return atoms;
}

// memberchk(P, L) is "P is an element of L, and matches none before it". That must be spelt out here, since P
// may be a pattern such as key-V, which no call would see.
Atom Flattener::first_match(const Goal& goal, PredicateId member) {
  const Location location = goal.location;
  const Term& pattern = goal.call.arguments[0];
  const Term element = new_variable(location);
  const Term before = new_variable(location);
  const auto on = [&](std::vector<Term> arguments) {
    return Term::compound({}, std::move(arguments), location);
  };
  Conjunction body =
      call_of(names_.library_predicate({symbols_.text("$each"), 4}),
              on({goal.call.arguments[1], Term::constant(symbols_.empty_list()), element, before}));
  std::vector<Term> shared = variables_in(pattern);
  shared.push_back(before);
  body.push_back(
      define_auxiliary(shared, only(call_of(member, on({pattern, before}))), location, Role::library));
  body.back().negated = true;
  body.back().hides_pattern = pattern.is_variable();
  equate(element, pattern, location, body);
  return define_auxiliary(variables_in(goal.call), only(std::move(body)), location, Role::library);
}

// A negated comparison stays a comparison, and so waits for its variables wherever it stands.
// So does `A \= B`, but `\+ A = B` is a negation like any other.
std::vector<Conjunction> Flattener::negate(const Goal& goal, std::vector<Conjunction> covered) {
  if (covered.empty()) return only({});
  const bool is_inequality = goal.kind == Goal::Kind::call;
  std::vector<Term> shared = variables_of(goal, true);
  const auto is_comparison = [&](const Atom& atom) {
    bool all_shared = true;
    atom.for_each_variable([&](const Term& term) {
      all_shared = all_shared && std::ranges::count(shared, term.variable, &Term::variable) > 0;
    });
    return is_test(atom.builtin) || (atom.builtin == Builtin::unify && is_inequality && all_shared);
  };
  if (covered.size() == 1 && covered[0].size() == 1 && is_comparison(covered[0][0])) {
    Atom& comparison = covered[0][0];
    if (comparison.builtin == Builtin::unify) comparison.builtin = Builtin::identical;
    comparison.negated = !comparison.negated;
    return covered;
  }
  Atom negated = define_auxiliary(std::move(shared), std::move(covered), goal.location);
  negated.negated = true;
  negated.waits = is_inequality;
  return only({std::move(negated)});
}

/// Splits an equation between compounds into equations between their parts. False if it cannot hold.
bool Flattener::equate(const Term& left, const Term& right, Location location, Conjunction& equations) {
  if (!left.is_compound() || !right.is_compound()) {
    equations.push_back(
        builtin_atom(Builtin::unify, {interned_if_ground(left), interned_if_ground(right)}, location));
    return true;
  }
  if (signature_of(left) != signature_of(right)) return false;
  for (std::size_t i = 0; i < left.arguments.size(); ++i) {
    if (!equate(left.arguments[i], right.arguments[i], location, equations)) return false;
  }
  return true;
}

Term Flattener::new_variable(Location location) {
  return Term::of(id_at<VariableId>(variable_count_++), location);
}

Term Flattener::interned_if_ground(const Term& term) {
  return term.is_ground() ? Term::constant(instantiate(term, {}, symbols_), term.location) : term;
}

/// Those that also occur outside the goal; and unless `shared_only`, those that tell its groundings apart
/// for the coin of a probabilistic clause.
std::vector<Term> Flattener::variables_of(const Goal& goal, bool shared_only) const {
  struct Use {
    const Term* first = nullptr;
    std::size_t count = 0;
    bool is_positive = false;
  };
  std::map<VariableId, Use> uses;
  for_each_variable(goal, true, [&](const Term& term) {
    ++uses.try_emplace(term.variable, Use{&term}).first->second.count;
  });
  if (!shared_only && clause_.heads[0].probability) {
    for_each_variable(goal, false, [&](const Term& term) { uses[term.variable].is_positive = true; });
  }
  std::vector<Term> variables;
  for (const auto& [variable, use] : uses) {
    if (use.is_positive || use.count < occurrences_[index_of(variable)]) variables.push_back(*use.first);
  }
  return variables;
}

Atom Flattener::define_auxiliary(std::vector<Term> arguments, std::vector<Conjunction> branches,
                                 Location location, Role role) {
  const PredicateId predicate = rules_.add_predicate(role, clause_.heads[0].atom.symbol, arguments.size());
  Atom head{predicate, std::move(arguments), location};
  for (Conjunction& body : branches) rules_.rules.push_back({head, std::move(body), &clause_});
  return head;
}

}  // namespace maybelog::rewrite
