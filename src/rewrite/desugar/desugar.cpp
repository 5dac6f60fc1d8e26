// An annotated disjunction becomes a rule for each head and each branch of its body, all tossing one choice.
// Given rows, negated heads, queries and evidence each become rules that add no height.
#include "rewrite/desugar/desugar.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include <fmt/core.h>

#include "rewrite/desugar/flatten.hpp"
#include "rewrite/desugar/ground_clauses.hpp"
#include "rewrite/meta_calls.hpp"
#include "store/statistics.hpp"

namespace maybelog::rewrite {
namespace {

using Variables = std::set<VariableId>;

/// Certain rows may repeat this often before it pays to join on a copy without the repeats.
constexpr double tolerated_repeats = 0.1;

/// The variables whose values tell one coin of a probabilistic clause from another.
std::vector<VariableId> grounding_of(const Clause& clause, const std::vector<Conjunction>& branches) {
  Variables in_heads;
  const auto include = [&](const Term& term) { in_heads.insert(term.variable); };
  for (const Head& head : clause.heads) {
    head.atom.for_each_variable(include);
    head.probability->for_each_variable(include);
  }
  std::optional<Variables> common;
  for (const Conjunction& branch : branches) {
    Variables variables = bound_by(branch, clause);
    variables.insert(in_heads.begin(), in_heads.end());
    if (!common) common = variables;
    std::vector<VariableId> uneven;
    std::ranges::set_symmetric_difference(*common, variables, std::back_inserter(uneven));
    if (uneven.empty()) continue;
    fail(clause.body.location,
         fmt::format(
             "only some branches of this ';' bind the variable {}, so the rule has no one set of coins",
             clause.variable_names[index_of(uneven[0])]),
         "write a rule for each branch, or move the ';' into a rule without a probability");
  }
  const Variables& variables = common ? *common : in_heads;
  return {variables.begin(), variables.end()};
}

Atom general_atom(PredicateId predicate, Signature signature, Location location = {}) {
  return {predicate, first_variables(signature.arity, location), location};
}

class Desugarer {
 public:
  Desugarer(const Input& input, const Settings& settings, Context& context)
      : input_(input), context_(context), names_(input, rules_, context) {
    rules_.keeps_order = input.definitions.makes_ordered_lists();
    rules_.allows_unknown = input.allows_unknown;
    if (settings.keep <= Keep::coins && !settings.depth && !rules_.keeps_order)
      ground_clauses_.emplace(input, names_, rules_);
  }

  RuleSet run(bool query_all) {
    for (const Clause* clause : input_.definitions.requests()) add_request(*clause);
    if (query_all) {
      for (const Signature signature : input_.definitions.defined()) query_whole(signature);
    }
    while (const auto pending = names_.next_pending()) define(*pending);
    names_.warn_of_misspelt_evidence();
    defers_faults_ = true;
    names_.make_rest_callable();
    while (const auto pending = names_.next_pending()) define(*pending);
    give_plain_tables();
    return std::move(rules_);
  }

 private:
  /// A clause's body, flattened once for all its heads.
  struct Body {
    Flattener flattener;
    std::vector<Conjunction> branches;
    std::optional<std::uint32_t> choice;
  };

  void define(const Names::Pending& pending) {
    context_.budget.check();
    const Signature signature = rules_[pending.predicate].signature;
    if (pending.table != nullptr && pending.definitions.empty()) {
      tables_.push_back(pending);
      return;
    }
    PredicateId causes = pending.predicate;
    PredicateId blockers{};
    const auto blocker =
        std::ranges::find_if(pending.definitions, [](Definition each) { return each.head().negated; });
    if (blocker != pending.definitions.end()) {
      causes = rules_.add_predicate(Role::derived, signature.name, signature.arity);
      blockers = rules_.add_predicate(Role::auxiliary, signature.name, signature.arity);
      const Location location = blocker->head().atom.location;
      Atom unblocked = general_atom(blockers, signature, location);
      unblocked.negated = true;
      rules_.rules.push_back({general_atom(pending.predicate, signature, location),
                              {general_atom(causes, signature, location), unblocked}});
    }
    if (pending.table != nullptr) copy_table(causes);
    if (ground_clauses_ && ground_clauses_->take(pending)) return;
    for (const Definition& definition : pending.definitions) {
      add_rules(definition.head().negated ? blockers : causes, definition);
    }
  }

  void add_rules(PredicateId predicate, const Definition& definition) {
    const Clause& clause = *definition.clause;
    Body& body = body_of(clause);
    Rule rule{.clause = &clause};
    rule.head = body.flattener.atom(predicate, definition.head().atom, rule.body);
    if (body.choice) rule.toss = Toss{*body.choice, definition.alternative};
    rule.height =
        clause.has_body() && (rules_[predicate].role == Role::derived || definition.head().negated) ? 1 : 0;
    for (const Conjunction& branch : body.branches) {
      Conjunction& atoms = rules_.rules.emplace_back(rule).body;
      atoms.insert(atoms.end(), branch.begin(), branch.end());
    }
  }

  Body& body_of(const Clause& clause) {
    if (const auto known = bodies_.find(&clause); known != bodies_.end()) return known->second;
    Body& body = bodies_.emplace(&clause, Body{{clause, names_, rules_, context_}}).first->second;
    try {
      body.branches = body.flattener.branches(clause.body);
      if (clause.heads[0].probability) add_choice(clause, body);
    } catch (const InputError& fault) {
      if (!defers_faults_) throw;
      body.branches = only({refusal(fault, rules_)});
    }
    return body;
  }

  void add_choice(const Clause& clause, Body& body) {
    Choice choice{.clause = &clause};
    if (!clause.has_one_coin) choice.variables = grounding_of(clause, body.branches);
    for (const Head& head : clause.heads) choice.probabilities.push_back(*head.probability);
    choice.is_fixed = std::ranges::all_of(choice.probabilities, &Term::is_ground);
    body.choice = rules_.choices.size();
    rules_.choices.push_back(std::move(choice));
  }

  void copy_table(PredicateId predicate) {
    const Signature signature = rules_[predicate].signature;
    const PredicateId rows = rules_.add_predicate(Role::given, signature.name, signature.arity);
    rules_.rules.push_back({general_atom(predicate, signature), {general_atom(rows, signature)}});
  }

  /// A table is read in place, unless it has repeated rows to gather into one fact.
  void give_plain_tables() {
    std::vector<Row> repeats(tables_.size());
    std::size_t rows = 0;
    for (const Names::Pending& pending : tables_) rows += pending.table->size();
    context_.workers.for_each(tables_.size(), rows, [&](std::size_t i, unsigned /*worker*/) {
      repeats[i] = count_repeats(*tables_[i].table, context_.budget);
    });
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      const Table& table = *tables_[i].table;
      if (repeats[i] >
          (table.has_coins() || !rules_.aggregates.empty() ? 0 : tolerated_repeats * table.size())) {
        copy_table(tables_[i].predicate);
      } else {
        rules_.predicates[index_of(tables_[i].predicate)].role = Role::given;
      }
    }
  }

  void add_request(const Clause& clause) {
    const Subject subject = subject_of(clause, context_.symbols);
    const Signature signature = signature_of(subject.atom);
    if (purpose_of(clause, context_.symbols) == Purpose::query) {
      return collect(answers_of(signature, subject.negated, subject.atom.location), clause, {});
    }
    const std::vector<Term>& arguments = clause.heads[0].atom.arguments;
    for (const bool truth : {true, false}) {
      Conjunction condition;
      if (arguments.size() == 2) {
        const Term wanted = Term::constant(context_.symbols.text(truth ? "true" : "false"));
        condition.push_back({{}, {arguments[1], wanted}, arguments[1].location, Builtin::same_truth});
        if (arguments[1].is_ground() &&
            !passes(Builtin::same_truth, condition[0].arguments, {}, context_.symbols))
          continue;
      } else if (!truth) {
        continue;
      }
      const PredicateId observed = rules_.add_predicate(Role::auxiliary, signature.name, signature.arity);
      rules_.evidence.push_back({observed, signature, subject.negated == truth, clause.location});
      collect(observed, clause, condition);
    }
  }

  /// Adds rules that gather in `predicate` the instances that a query or evidence clause is about.
  void collect(PredicateId predicate, const Clause& clause, const Conjunction& condition) {
    const Term& subject = subject_of(clause, context_.symbols).atom;
    Flattener flattener(clause, names_, rules_, context_);
    const std::vector<Conjunction> proofs = flattener.branches(goal_of(subject, context_.symbols));
    for (Conjunction& branch : flattener.branches(clause.body)) {
      const Variables bound = bound_by(branch, clause);
      for (Atom& atom : branch) atom.only_enumerates = true;
      Rule mention{.body = std::move(branch), .clause = &clause};
      mention.body.insert(mention.body.end(), condition.begin(), condition.end());
      mention.head = flattener.atom(predicate, subject, mention.body);
      for (const Conjunction& proof : proofs) {
        Conjunction& atoms = rules_.rules.emplace_back(mention).body;
        atoms.insert(atoms.end(), proof.begin(), proof.end());
      }
      mention.only_mentions = true;
      subject.for_each_variable(
          [&](const Term& term) { mention.only_mentions &= bound.contains(term.variable); });
      if (mention.only_mentions) rules_.rules.push_back(std::move(mention));
    }
  }

  /// All queries on one predicate share their answers, so that none is listed twice.
  PredicateId answers_of(Signature signature, bool negated, Location location) {
    const auto [entry, is_new] = answers_[negated ? 1 : 0].try_emplace(signature);
    if (is_new) {
      entry->second = rules_.add_predicate(Role::auxiliary, signature.name, signature.arity);
      rules_.queries.push_back({entry->second, signature, negated, location});
    }
    return entry->second;
  }

  void query_whole(Signature signature) {
    const Location location = input_.definitions.of(signature).front().head().atom.location;
    Rule rule{general_atom(answers_of(signature, false, location), signature, location),
              {general_atom(names_.user_predicate(signature), signature, location)}};
    rule.is_optional = true;
    rules_.rules.push_back(std::move(rule));
  }

  const Input& input_;
  Context& context_;
  RuleSet rules_;
  Names names_;
  std::optional<GroundClauses> ground_clauses_;
  bool defers_faults_ = false;  // In the clauses that only a goal which is not written out can reach
  std::unordered_map<const Clause*, Body> bodies_;
  std::vector<Names::Pending> tables_;  // The predicates that have rows and no clauses
  std::unordered_map<Signature, PredicateId, SignatureHash> answers_[2];
};

}  // namespace

RuleSet desugar(const Input& input, const Settings& settings, Context& context) {
  return Desugarer(input, settings, context).run(settings.query_all);
}

}  // namespace maybelog::rewrite
