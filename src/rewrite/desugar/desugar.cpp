// An annotated disjunction becomes a rule for each head and each branch of its body, all tossing one choice.
// Given rows and negated heads become rules that add no height.
#include "rewrite/desugar/desugar.hpp"

#include <algorithm>
#include <iterator>
#include <set>

#include <fmt/core.h>

#include "rewrite/desugar/flatten.hpp"
#include "rewrite/desugar/ground_clauses.hpp"
#include "rewrite/desugar/requests.hpp"
#include "store/relation.hpp"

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

class Desugarer {
 public:
  Desugarer(const Input& input, const Settings& settings, Context& context)
      : input_(input), context_(context), names_(input, rules_, context) {
    rules_.keeps_order = input.definitions.makes_ordered_lists();
    rules_.allows_unknown = input.allows_unknown;
    rules_.table_names = input.table_names;
    if (settings.keep <= Keep::coins && !settings.depth && !rules_.keeps_order)
      ground_clauses_.emplace(input, names_, rules_);
  }

  RuleSet run(const Settings& settings) {
    Requests requests(input_, names_, rules_, context_, settings.separates_queries);
    requests.add_written(settings.query_all);
    define_pending();
    names_.warn_of_misspelt_evidence();
    defers_faults_ = true;
    requests.add_those_of_any_atom();
    define_pending();
    names_.make_rest_callable();
    define_pending();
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

  void define_pending() {
    while (const auto pending = names_.next_pending()) define(*pending);
  }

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
      context_.budget.check();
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

  /// The given predicates for the places where a predicate has rows: in memory, and in each saved table.
  std::vector<Predicate> parts_of(PredicateId predicate) const {
    Predicate part = rules_[predicate];
    part.role = Role::given;
    const std::size_t saved = input_.database.saved(part.signature).size();
    std::vector<Predicate> parts;
    for (part.part = saved > 0 && input_.database.find(part.signature)->size() == 0 ? 1 : 0;
         part.part <= saved; ++part.part)
      parts.push_back(part);
    return parts;
  }

  void copy_table(PredicateId predicate) {
    const Signature signature = rules_[predicate].signature;
    for (const Predicate& part : parts_of(predicate)) {
      const PredicateId rows = rules_.add_predicate(Role::given, signature.name, signature.arity);
      rules_.predicates.back().part = part.part;
      rules_.rules.push_back({general_atom(predicate, signature), {general_atom(rows, signature)}});
    }
  }

  /// A table is read in place, unless it may have repeated rows to gather into one fact.
  void give_plain_tables() {
    std::vector<std::optional<Predicate>> in_place(tables_.size());
    std::size_t rows = 0;
    for (const Names::Pending& pending : tables_) rows += pending.table->size();
    context_.workers.for_each(tables_.size(), rows, [&](std::size_t i, unsigned /*worker*/) {
      const std::vector<Predicate> parts = parts_of(tables_[i].predicate);
      const Relation first(input_.database, parts[0]);
      const bool tolerates = first.all_certain() && rules_.aggregates.empty();
      if (parts.size() == 1 &&
          first.repeats(context_.budget) <= (tolerates ? tolerated_repeats * first.size() : 0))
        in_place[i] = parts[0];
    });
    for (std::size_t i = 0; i < tables_.size(); ++i) {
      if (const std::optional<Predicate>& given = in_place[i]) {
        rules_.predicates[index_of(tables_[i].predicate)] = *given;
      } else {
        copy_table(tables_[i].predicate);
      }
    }
  }

  const Input& input_;
  Context& context_;
  RuleSet rules_;
  Names names_;
  std::optional<GroundClauses> ground_clauses_;
  bool defers_faults_ = false;  // In the clauses that only a goal which is not written out can reach
  std::unordered_map<const Clause*, Body> bodies_;
  std::vector<Names::Pending> tables_;  // The predicates that have rows and no clauses
};

}  // namespace

RuleSet desugar(const Input& input, const Settings& settings, Context& context) {
  return Desugarer(input, settings, context).run(settings);
}

}  // namespace maybelog::rewrite
