#include "oracle/generator.hpp"

#include <algorithm>
#include <cmath>

#include "oracle/draft.hpp"
#include "oracle/text.hpp"
#include "oracle/worlds.hpp"

namespace maybelog::oracle {
namespace {

Features draw_features(Random& random) {
  Features features{};
  features.probabilistic_rules = random.percent(50);
  features.choices = random.percent(35);
  features.disjunction = random.percent(30);
  features.comparisons = random.percent(40);
  features.numbers = random.percent(35);
  features.structures = random.percent(20);
  features.lists = random.percent(15);
  features.inputs = random.percent(25);
  features.depth = random.percent(15);
  features.negation = random.percent(50);
  features.negation_before_binding = features.negation && random.percent(25);
  features.negative_loops = features.negation && !features.depth && random.percent(30);
  features.negated_heads = !features.depth && random.percent(15);
  features.evidence = !features.depth && random.percent(30);
  features.network = random.percent(25);
  if (features.depth) return features;
  features.open_terms = random.percent(20);
  features.aggregates = random.percent(20);
  features.higher_order = random.percent(15);
  features.subqueries = random.percent(8);
  features.text = random.percent(8);
  features.numbers |= features.aggregates;
  features.lists |= features.higher_order && random.percent(60);
  features.structures |= (features.higher_order || features.open_terms) && random.percent(50);
  features.probabilistic_rules |= features.subqueries;
  return features;
}

std::size_t draw_arity(Random& random) {
  return random.pick({0, 1, 1, 1, 2, 2, 2, 3});
}

Term new_witness(Draft& draft, std::size_t predicate) {
  return draft.predicates[predicate].witnesses.emplace_back(draft.another(draft.predicates[predicate].form));
}

void add_fact(Draft& draft, const Term& atom) {
  draft.clauses.push_back({{{atom}}});
  if (draft.random.percent(70)) draft.clauses.back().heads[0].probability = draft.probability();
}

void add_table(Draft& draft) {
  const std::size_t table = draft.add_predicate(0, draw_arity(draft.random));
  Term first = new_witness(draft, table);
  const std::size_t row_count = draft.random.between(1, 1 + 2 * first.args.size());
  if (draft.predicates[table].needs_input) first.args[0] = {"X"};
  add_fact(draft, first);
  for (std::size_t row = 1; row < row_count; ++row) add_fact(draft, new_witness(draft, table));
  if (draft.features.choices && draft.random.percent(50)) {
    Clause choice;
    for (const Term& share : draft.shares(draft.random.between(2, 4))) {
      choice.heads.push_back({new_witness(draft, draft.random.percent(80) ? table : 0), share});
    }
    draft.clauses.push_back(choice);
  }
}

/// Returns the predicate of its first head.
std::size_t add_rule(Draft& draft) {
  Random& random = draft.random;
  if (draft.features.aggregates && random.percent(20)) {
    grow_grouping_rule(draft);
    return draft.predicates.size() - 1;
  }
  std::vector<std::size_t> open;
  for (std::size_t index = 0; index < draft.predicates.size(); ++index) {
    if (draft.predicates[index].level > 0 && draft.predicates[index].is_open) open.push_back(index);
  }
  const bool is_new = open.empty() || random.percent(45);
  const std::size_t level = std::max<std::size_t>(1, draft.predicates.back().level + random.below(2));
  std::vector<std::size_t> heads{is_new ? draft.add_predicate(level, draw_arity(random)) : random.pick(open)};
  open.push_back(heads[0]);
  while (draft.features.choices && heads.size() < 3 && random.percent(30)) heads.push_back(random.pick(open));
  grow_rule(draft, heads);

  const Term derived = draft.predicates[heads[0]].witnesses.back();
  if (random.percent(15)) add_fact(draft, random.percent(50) ? derived : new_witness(draft, heads[0]));
  if (draft.features.negated_heads && random.percent(40)) grow_blocking_rule(draft, heads[0]);
  return heads[0];
}

/// `wrapper(Atom)`, where the atom may have variables and a body may enumerate some of them.
Clause ask_about(Draft& draft, const Predicate& predicate, const char* wrapper, std::size_t variable_chance) {
  Random& random = draft.random;
  Term atom = random.pick(predicate.witnesses);
  if (random.percent(10)) atom = draft.another(atom);
  Clause clause;
  for (Term& arg : atom.args) {
    if (!random.percent(variable_chance)) continue;
    const auto position = static_cast<char>(&arg - atom.args.data());
    const bool repeats = sort_of(arg) == sort_of(predicate.form.args[0]) && random.percent(10);
    const Term variable{std::string(1, static_cast<char>('X' + (repeats ? 0 : position)))};
    const bool is_enumerated = (predicate.needs_input && position == 0) || random.percent(10);
    if (is_enumerated && sort_of(arg) == Sort::number) {
      clause.body.push_back({"between", {integer(0), integer(2), variable}});
    } else if (is_enumerated) {
      const std::string domain = "domain" + std::to_string(draft.clauses.size());
      for (const Term& value : {arg, draft.value(sort_of(arg))})
        draft.clauses.push_back({{{{domain, {value}}}}});
      clause.body.push_back({domain, {variable}});
    }
    arg = !is_enumerated && arg.is("f", 1) && random.percent(30) ? Term{"f", {{"W"}}} : variable;
  }
  if (draft.features.higher_order && random.percent(20)) {
    clause.body.push_back({"=", {{"Atom"}, atom}});
    atom = {"Atom"};
  }
  clause.heads.push_back({{wrapper, {atom}}});
  return clause;
}

void add_query(Draft& draft, std::size_t predicate) {
  Clause query = ask_about(draft, draft.predicates[predicate], "query", draft.random.pick({0, 50, 100, 100}));
  Term& atom = query.heads[0].atom.args[0];
  const bool may_negate = draft.features.negation && !draft.features.depth && atom.is_ground();
  if (may_negate && draft.random.percent(25)) atom = {"\\+", {atom}};
  draft.clauses.push_back(query);
}

void add_evidence(Draft& draft) {
  const Predicate& predicate = draft.predicates[draft.random.below(draft.predicates.size())];
  Clause evidence = ask_about(draft, predicate, "evidence", draft.random.pick({0, 0, 0, 50}));
  std::vector<Term>& args = evidence.heads[0].atom.args;
  if (draft.random.percent(50)) {
    args.push_back({draft.random.pick({"true", "false"})});
  } else if (draft.random.percent(40)) {
    args[0] = {"\\+", {args[0]}};
  }
  draft.clauses.push_back(evidence);
}

void grow_program(Draft& draft) {
  Random& random = draft.random;
  draft.predicates.clear();
  draft.clauses.clear();
  draft.symbol_count = random.pick({2, 2, 3, 3, 4});

  const bool has_motif = draft.features.network || random.percent(45);
  for (std::size_t count = has_motif ? 1 : random.between(2, 4); count > 0; --count) add_table(draft);
  if (has_motif) (draft.features.network ? add_network : add_motif)(draft);
  std::size_t last_defined = draft.predicates.size() - 1;
  const std::size_t most_rules = draft.features.network && random.percent(60) ? 0 : 3;
  for (std::size_t count = has_motif ? random.below(most_rules + 1) : random.between(2, 7); count > 0;
       --count) {
    last_defined = add_rule(draft);
  }

  add_query(draft, draft.predicates.size() - 1);
  if (last_defined != draft.predicates.size() - 1) add_query(draft, last_defined);
  while (random.percent(35)) add_query(draft, random.below(draft.predicates.size()));
  if (!draft.features.evidence) return;
  for (std::size_t count = random.pick({1, 1, 2, 3}); count > 0; --count) add_evidence(draft);
}

/// A probability that is not in whole hundredths comes from more than one coin.
bool has_combined_answer(const programs::Case& solved) {
  return std::any_of(solved.answers.begin(), solved.answers.end(),
                     [](const auto& answer) { return std::abs(std::remainder(answer.second, 0.01)) > 1e-9; });
}

}  // namespace

Generated generate(std::uint64_t seed) {
  Draft draft(seed);
  draft.features = draw_features(draft.random);
  while (true) {
    grow_program(draft);
    std::optional<unsigned> depth;
    if (draft.features.depth) depth = draft.random.pick({0, 1, 2, 2, 3, 3, 4, 6});
    try {
      programs::Case solved = solve(draft.clauses, depth);
      const bool is_wanted = solved.errors.empty()
                                 ? has_combined_answer(solved)
                                 : draft.random.percent(solved.errors[0] == "negation" ? 50 : 8);
      if (is_wanted) return {draft.clauses, std::move(solved)};
    } catch (const Declined&) {
      // Grow another with the same features, so that those which are hard to fit stay as frequent.
    }
  }
}

}  // namespace maybelog::oracle
