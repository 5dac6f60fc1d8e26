#include "rewrite/desugar/flatten.hpp"

#include <algorithm>
#include <iterator>
#include <map>

namespace maybelog::rewrite {
namespace {

/// Disjunctions are multiplied out up to this many branches, and named by auxiliary predicates beyond.
constexpr std::size_t max_branches = 64;

template <typename Visit>
void for_each_variable(const Goal& goal, const Visit& visit) {
  if (goal.kind == Goal::Kind::call) goal.call.for_each_variable(visit);
  for (const Goal& part : goal.parts) for_each_variable(part, visit);
}

Atom equation(Term left, Term right, Location location) {
  return {.arguments = {std::move(left), std::move(right)}, .location = location, .builtin = Builtin::unify};
}

}  // namespace

std::set<VariableId> bound_by(const Conjunction& atoms, const Clause& clause) {
  std::set<VariableId> variables;
  for (const Atom& atom : atoms) {
    if (!atom.binds()) continue;
    for (const Term& argument :
         std::span(atom.arguments).last(atom.is_aggregate ? 1 : atom.arguments.size())) {
      argument.for_each_variable([&](const Term& term) {
        if (index_of(term.variable) < clause.variable_names.size()) variables.insert(term.variable);
      });
    }
  }
  return variables;
}

Atom refusal(const InputError& fault, RuleSet& rules) {
  rules.faults.push_back(fault);
  return {.builtin = Builtin::refuse, .detail = static_cast<std::uint32_t>(rules.faults.size() - 1)};
}

Flattener::Flattener(const Clause& clause, Names& names, RuleSet& rules, Context& context)
    : clause_(clause),
      names_(names),
      rules_(rules),
      symbols_(context.symbols),
      notes_(context.notes),
      occurrences_(clause.variable_names.size()),
      variable_count_(clause.variable_names.size()) {
  const auto count = [&](const Term& term) { ++occurrences_[index_of(term.variable)]; };
  for (const Head& head : clause.heads) {
    head.atom.for_each_variable(count);
    if (head.probability) head.probability->for_each_variable(count);
  }
  for_each_variable(clause.body, count);
}

void Flattener::reserve_variables(const Term& term) {
  term.for_each_variable([&](const Term& each) {
    variable_count_ = std::max<std::size_t>(variable_count_, index_of(each.variable) + 1);
  });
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
    equations.push_back(equation(atom.arguments.back(), argument, argument.location));
  }
  return atom;
}

std::vector<Conjunction> Flattener::conjoin(const Goal& goal) {
  std::vector<Conjunction> product = only({});
  std::map<const Goal*, Conjunction> replaced;
  for (std::size_t position = 0; position < goal.parts.size() && rules_.keeps_order; ++position)
    fold_measured_list(goal.parts, position, replaced);
  for (const Goal& part : goal.parts) {
    std::vector<Conjunction> factors =
        replaced.contains(&part) ? only(std::move(replaced[&part])) : branches(part);
    const bool is_too_many = product.size() > 1 && product.size() * factors.size() > max_branches;
    const bool would_reorder = rules_.keeps_order && &part != goal.parts.data();
    if (factors.size() > 1 && (is_too_many || would_reorder)) {
      std::vector<Term> variables = variables_of(part, factors);
      factors = only({define_auxiliary(std::move(variables), std::move(factors), part.location)});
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

  if (const std::optional<BuiltinName> builtin = names_.builtin(term, clause_)) {
    Conjunction atoms;
    if (builtin->builtin == Builtin::unify) {
      if (!equate(term.arguments[0], term.arguments[1], term.location, atoms)) return {};
      return only(std::move(atoms));
    }
    return only({{.arguments = term.arguments,
                  .location = term.location,
                  .builtin = builtin->builtin,
                  .negated = builtin->negated,
                  .detail = builtin->detail}});
  }
  if (name == "$refuse" && names_.is_in_library(clause_)) {
    return only({refusal(InputError({}, std::string(symbols_.text_of(term.arguments[0].symbol))), rules_)});
  }
  if (!names_.is_users(term, clause_)) {
    if (const auto meta = find_meta_predicate(name, term.arguments.size()); meta && !clause_.allows_unknown)
      return meta_call(goal, *meta);
    if (is_output(name, term.arguments.size()) && !clause_.allows_unknown) {
      notes_.add("goals that print, such as writenl/1, succeed and print nothing");
      return only({});
    }
  }
  return only(call_of(names_.predicate(term, clause_), term));
}

/// The atom, after the equations for its compound arguments.
Conjunction Flattener::call_of(PredicateId predicate, const Term& term) {
  Conjunction atoms;
  Atom called = atom(predicate, term, atoms);
  atoms.push_back(std::move(called));
  return atoms;
}

// A negated comparison stays a comparison, and so waits for its variables wherever it stands.
std::vector<Conjunction> Flattener::negate(const Goal& goal, std::vector<Conjunction> covered) {
  if (covered.empty()) return only({});
  if (covered.size() == 1 && covered[0].size() == 1 && is_test(covered[0][0].builtin)) {
    covered[0][0].negated = !covered[0][0].negated;
    return covered;
  }
  Atom negated = define_auxiliary(variables_of(goal), std::move(covered), goal.location);
  negated.negated = true;
  return only({std::move(negated)});
}

/// Splits an equation between compounds into equations between their parts. False if it cannot hold.
bool Flattener::equate(const Term& left, const Term& right, Location location, Conjunction& equations) {
  if (!left.is_compound() || !right.is_compound()) {
    equations.push_back(equation(interned_if_ground(left), interned_if_ground(right), location));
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

/// Those that also occur outside the goal. For a coin or an aggregate, which tell groundings apart, also
/// those that any of the `branches` binds.
std::vector<Term> Flattener::variables_of(const Goal& goal, std::span<const Conjunction> branches) const {
  struct Use {
    const Term* first = nullptr;
    std::size_t count = 0;
    bool is_positive = false;
  };
  std::map<VariableId, Use> uses;
  for_each_variable(
      goal, [&](const Term& term) { ++uses.try_emplace(term.variable, Use{&term}).first->second.count; });
  if (clause_.heads[0].probability || is_in_aggregate_) {
    for (const Conjunction& branch : branches) {
      for (const VariableId variable : bound_by(branch, clause_)) uses.at(variable).is_positive = true;
    }
  }
  std::vector<Term> variables;
  for (const auto& [variable, use] : uses) {
    if (use.is_positive || use.count < occurrences_[index_of(variable)]) variables.push_back(*use.first);
  }
  return variables;
}

Atom Flattener::define_auxiliary(std::vector<Term> arguments, std::vector<Conjunction> branches,
                                 Location location) {
  const PredicateId predicate =
      rules_.add_predicate(Role::auxiliary, clause_.heads[0].atom.symbol, arguments.size());
  Atom head{predicate, std::move(arguments), location};
  for (Conjunction& body : branches) rules_.rules.push_back({head, std::move(body), &clause_});
  return head;
}

}  // namespace maybelog::rewrite
