#include "reason/model.hpp"

#include <algorithm>
#include <unordered_map>

namespace maybelog::reason {
namespace {

Relation first_rows(const Relation& relation, Row count) {
  Relation prefix(relation.arity());
  for (Row row = 0; row < count; ++row) {
    if (prefix.insert(relation.row(row)) != row) prefix.append(relation.row(row));
    if (relation.is_certain(row)) prefix.make_certain(row);
  }
  return prefix;
}

}  // namespace

Model::Model(const RuleSet& rule_set, const Database& database, bool keep_certain)
    : rules(rule_set), keeps_certain(keep_certain), negated_rows(rule_set.predicates.size()) {
  relations.reserve(rules.predicates.size());
  for (const Predicate& predicate : rules.predicates) {
    relations.push_back(predicate.role == Role::given ? Relation(database, predicate)
                                                      : Relation(predicate.signature.arity));
  }
  const auto needs_lineage = [&](const Atom& atom) {
    if (atom.is_builtin() || atom.only_enumerates || !rules[atom.predicate].has_lineage()) return false;
    return keeps_certain || rules[atom.predicate].role != Role::given ||
           !relation(atom.predicate).all_certain();
  };
  for (const Rule& rule : rules.rules) {
    Instances& own = instances.emplace_back();
    if (!rules[rule.head.predicate].has_lineage()) continue;
    for (std::uint32_t position = 0; position < rule.body.size(); ++position) {
      if (needs_lineage(rule.body[position])) own.recorded.push_back(position);
    }
    const Choice* choice = rule.toss ? &rules.choices[rule.toss->choice] : nullptr;
    own.has_grounding = choice != nullptr && !(choice->variables.empty() && choice->ground_heads.empty());
  }
  for (const Choice& choice : rules.choices) groundings.push_back({Relation(choice.variables.size())});
}

void Model::add_instance(std::uint32_t rule, Row head, std::span<const Row> body, Row grounding) {
  const Rule& written = rules.rules[rule];
  Relation& facts = relation(written.head.predicate);
  Instances& own = instances[rule];
  if (++derivations > max_derivations) throw Stopped(Stop::memory);
  if (rules[written.head.predicate].has_lineage() && !written.only_mentions) {
    const auto is_certain = [&](std::uint32_t at) {
      return relation(written.body[at].predicate).is_certain(body[at]);
    };
    if (!written.toss && std::ranges::all_of(own.recorded, is_certain)) facts.make_certain(head);
    if (keeps_certain || !facts.is_certain(head)) {
      Row* instance = own.rows.extend(own.width());
      *instance++ = head;
      for (const std::uint32_t position : own.recorded) *instance++ = body[position];
      if (own.has_grounding) *instance = grounding;
    }
  }
  if (firings.empty() || firings.back().rule != rule || firings.back().round != rounds)
    firings.emplace_back();
  firings.back() = {rule, rounds, own.size(), facts.size()};
}

Row Model::add_absence(PredicateId absent, Tuple tuple, Row negated) {
  const Row row = relation(absent).append(tuple);
  assert(row == negated_rows[index_of(absent)].size());
  negated_rows[index_of(absent)].push_back(negated);
  if (negated == no_row) relation(absent).make_certain(row);
  return row;
}

std::vector<std::size_t> Model::instances_after(std::size_t count) const {
  std::vector<std::size_t> counts(instances.size());
  for (const Firing& firing : std::span(firings).first(count)) counts[firing.rule] = firing.instances_after;
  return counts;
}

void Model::truncate(std::size_t count) {
  const std::vector<std::size_t> instances_kept = instances_after(count);
  for (std::size_t rule = 0; rule < instances.size(); ++rule) instances[rule].truncate(instances_kept[rule]);
  firings.resize(count);
  std::vector<Row> rows_kept(relations.size());
  for (const Firing& firing : firings)
    rows_kept[index_of(rules.rules[firing.rule].head.predicate)] = firing.rows_after;
  for (std::size_t predicate = 0; predicate < relations.size(); ++predicate) {
    const Role role = rules.predicates[predicate].role;
    if (role == Role::given || role == Role::absence) continue;
    relations[predicate].drop_indexes();
    relations[predicate] = first_rows(relations[predicate], rows_kept[predicate]);
  }
  deferral.reset();
  is_deferring = false;
  is_partial = true;
}

std::vector<std::uint32_t> first_copies(const RuleSet& rules) {
  std::vector<std::uint32_t> firsts;
  std::unordered_map<const Clause*, std::uint32_t> by_clause;
  for (const Rule& rule : rules.rules) {
    const auto own = static_cast<std::uint32_t>(firsts.size());
    const bool is_written = rule.height > 0 && rule.clause != nullptr;
    firsts.push_back(is_written ? by_clause.try_emplace(rule.clause, own).first->second : own);
  }
  return firsts;
}

NodeCounts count_nodes(const Model& model) {
  const std::vector<std::uint32_t> firsts = first_copies(model.rules);
  std::vector<std::size_t> instances(firsts.size());
  std::vector<Row> rows(model.relations.size());
  std::vector<std::uint32_t> last_round(firsts.size());
  std::vector<std::uint32_t> last_recording_round(firsts.size());
  std::size_t all = 0;
  std::size_t recording = 0;
  for (const Firing& firing : model.firings) {
    const Rule& rule = model.rules.rules[firing.rule];
    const auto changes = [](auto& known, auto value) { return std::exchange(known, value) != value; };
    const bool records = changes(instances[firing.rule], firing.instances_after);
    const bool adds_facts = changes(rows[index_of(rule.head.predicate)], firing.rows_after);
    if (rule.height == 0) continue;
    if ((records || adds_facts) && changes(last_round[firsts[firing.rule]], firing.round)) ++all;
    if (records && changes(last_recording_round[firsts[firing.rule]], firing.round)) ++recording;
  }
  return {all, all - recording};
}

}  // namespace maybelog::reason
