#include "rewrite/desugar/requests.hpp"

namespace maybelog::rewrite {

void Requests::add_written(bool query_all) {
  for (const Clause* clause : input_.definitions.requests()) {
    const Subject subject = subject_of(*clause, context_.symbols);
    if (!subject.atom.is_variable()) add(*clause, subject, {});
  }
  if (!query_all) return;
  for (const Signature signature : input_.definitions.defined()) query_whole(signature);
}

void Requests::add_those_of_any_atom() {
  for (const Clause* clause : input_.definitions.requests()) {
    if (subject_of(*clause, context_.symbols).atom.is_variable()) add_of_any_atom(*clause);
  }
}

/// `query(X) :- Body` is a query on each predicate, negated or not, for the values of X that are its atoms.
void Requests::add_of_any_atom(const Clause& clause) {
  const auto [variable, negated] = subject_of(clause, context_.symbols);
  const Location location = variable.location;
  std::vector<Signature> signatures = input_.definitions.defined();
  for (const Signature signature : input_.database.signatures()) {
    if (input_.definitions.of(signature).empty()) signatures.push_back(signature);
  }
  std::vector<std::pair<Term, Term>> cases;  // An atom, and the value that asks for it
  Conjunction is_none;
  for (const Signature signature : signatures) {
    std::vector<Term> arguments = first_variables(clause.variable_names.size() + signature.arity, location);
    arguments.erase(arguments.begin(), arguments.begin() + clause.variable_names.size());
    const Term atom = Term::compound(signature.name, std::move(arguments), location);
    for (const Term& value : {atom, Term::compound(context_.symbols.text("\\+"), {atom}, location)}) {
      cases.emplace_back(atom, value);
      is_none.push_back({{}, {variable, value}, location, Builtin::unifiable, true});
    }
  }
  is_none.push_back(refusal(
      InputError(location.place(), "a value of this variable is no atom of a predicate with facts or rules"),
      rules_));
  const Term nothing = Term::constant(context_.symbols.text("true"), location);
  add(clause, {nothing, negated}, is_none);
  for (std::size_t i = 0; i < cases.size(); ++i)
    add(clause, {cases[i].first, negated != (i % 2 == 1)},
        {{{}, {variable, cases[i].second}, location, Builtin::unify}});
}

/// The request is made where the clause's body holds, and then `after_body`.
void Requests::add(const Clause& clause, Subject subject, const Conjunction& after_body) {
  const Signature signature = signature_of(subject.atom);
  if (purpose_of(clause, context_.symbols) == Purpose::query) {
    const auto answers = [&](std::vector<std::uint32_t> columns) {
      return answers_of(signature, subject.negated, subject.atom.location, std::move(columns));
    };
    return collect(answers, clause, subject.atom, after_body);
  }
  const std::vector<Term>& arguments = clause.heads[0].atom.arguments;
  for (const bool truth : {true, false}) {
    Conjunction condition = after_body;
    if (arguments.size() == 2) {
      const Term wanted = Term::constant(context_.symbols.text(truth ? "true" : "false"));
      condition.push_back({{}, {arguments[1], wanted}, arguments[1].location, Builtin::same_truth});
      if (arguments[1].is_ground() &&
          !passes(Builtin::same_truth, condition.back().arguments, {}, context_.symbols))
        continue;
    } else if (!truth) {
      continue;
    }
    const PredicateId observed = rules_.add_predicate(Role::auxiliary, signature.name, signature.arity);
    rules_.evidence.push_back({observed, signature, subject.negated == truth, clause.location});
    collect([&](const auto& /*columns*/) { return observed; }, clause, subject.atom, condition);
  }
}

/// Adds rules that gather the instances that a query or evidence clause is about.
void Requests::collect(const Gatherer& gatherer, const Clause& clause, const Term& subject,
                       const Conjunction& condition) {
  Flattener flattener(clause, names_, rules_, context_);
  flattener.reserve_variables(subject);
  const std::vector<Conjunction> proofs = flattener.branches(goal_of(subject, context_.symbols));
  for (Conjunction& branch : flattener.branches(clause.body)) {
    const std::set<VariableId> bound = bound_by(branch, clause);
    for (Atom& atom : branch) atom.only_enumerates = true;
    Rule mention{.body = std::move(branch), .clause = &clause};
    mention.body.insert(mention.body.end(), condition.begin(), condition.end());
    std::vector<std::uint32_t> given;
    for (std::uint32_t column = 0; column < subject.arguments.size(); ++column) {
      bool is_given = true;
      subject.arguments[column].for_each_variable([&](const Term& term) {
        is_given &= bound.contains(term.variable) || index_of(term.variable) >= clause.variable_names.size();
      });
      if (is_given) given.push_back(column);
    }
    const bool is_ground = given.size() == subject.arguments.size();
    mention.head = flattener.atom(gatherer(std::move(given)), subject, mention.body);
    for (const Conjunction& proof : proofs) {
      Conjunction& atoms = rules_.rules.emplace_back(mention).body;
      atoms.insert(atoms.end(), proof.begin(), proof.end());
    }
    mention.only_mentions = is_ground;
    if (mention.only_mentions) rules_.rules.push_back(std::move(mention));
  }
}

/// All queries on one predicate share their answers, so that none is listed twice, unless they are to be
/// ranked.
PredicateId Requests::answers_of(Signature signature, bool negated, Location location,
                                 std::vector<std::uint32_t> query_columns) {
  const auto [entry, is_new] = answers_[negated ? 1 : 0].try_emplace(signature);
  if (is_new || separates_queries_) {
    entry->second = rules_.add_predicate(Role::auxiliary, signature.name, signature.arity);
    rules_.queries.push_back({entry->second, signature, negated, location});
    if (separates_queries_) rules_.queries.back().query_columns = std::move(query_columns);
  }
  return entry->second;
}

void Requests::query_whole(Signature signature) {
  const Location location = input_.definitions.of(signature).front().head().atom.location;
  Rule rule{general_atom(answers_of(signature, false, location), signature, location),
            {general_atom(names_.user_predicate(signature), signature, location)}};
  rule.is_optional = true;
  rules_.rules.push_back(std::move(rule));
}

}  // namespace maybelog::rewrite
