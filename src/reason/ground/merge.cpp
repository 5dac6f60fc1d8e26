#include "reason/ground/merge.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "program/arithmetic.hpp"
#include "reason/ground/backward.hpp"

namespace maybelog::reason {

Merge::Merge(Model& model, Context& context)
    : model_(model),
      context_(context),
      guard_numbers_(model.instances.size()),
      owners_(model.relations.size()) {
  for (const Relation& relation : model.relations) facts_ += relation.size();
  std::vector<std::vector<std::optional<PredicateId>>> guards(model.relations.size());  // By head
  for (std::uint32_t position = 0; position < guard_numbers_.size(); ++position) {
    const Rule& rule = model.rules.rules[position];
    if (rule.is_resolved || !rule.ground.empty()) continue;
    auto& known = guards[index_of(rule.head.predicate)];
    const std::size_t place = std::ranges::find(known, rule.guard) - known.begin();
    if (place == known.size()) known.push_back(rule.guard);
    if (place < std::numeric_limits<GuardNumber>::max()) guard_numbers_[position] = place + 1;
  }
  for (std::uint32_t position = 0; position < guard_numbers_.size(); ++position) {
    if (guards[index_of(model.rules.rules[position].head.predicate)].size() == 1)
      guard_numbers_[position] = no_guard;
  }
}

// The heads of one choice share its groundings, so those are numbered here, on one thread.
void Merge::prepare(std::span<const Batch> batches) {
  for (const Batch& batch : batches) {
    if (batch.size() == 0) continue;
    const Rule& rule = model_.rules.rules[batch.rule];
    const PredicateId head = rule.head.predicate;
    const bool is_deferred = model_.is_deferring && may_defer(rule, model_.rules);
    if (std::ranges::count(heads_, head) == 0) heads_.push_back(head);
    arrivals_.push_back({&batch, head, is_deferred, grounding_rows_.size()});
    // A probability that is computed may be a fault, whether or not an answer needs it.
    if (rule.toss && !(is_deferred && model_.rules.choices[rule.toss->choice].is_fixed)) pick_coins(batch);
    instances_ += batch.size();
  }
}

void Merge::run_part(std::size_t part) {
  for (Arrival& arrival : arrivals_) {
    if (arrival.head == heads_[part]) insert(arrival);
  }
}

void Merge::finish() {
  for (const Arrival& arrival : arrivals_) {
    model_.firings.push_back(arrival.firing);
    facts_ += arrival.new_facts;
    recorded_ += arrival.new_instances;
  }
  if (const std::optional<Deferral> limit = model_.deferral) {
    model_.is_deferring |=
        recorded_ >= std::max(limit->min_instances, limit->min_instances_per_fact * facts_);
  }
  model_.derivations += std::exchange(instances_, 0);
  arrivals_.clear();
  heads_.clear();
  grounding_rows_.clear();
}

/// Finds each instance's grounding, and evaluates the probabilities of those that are new.
void Merge::pick_coins(const Batch& batch) {
  const Rule& rule = model_.rules.rules[batch.rule];
  const Choice& choice = model_.rules.choices[rule.toss->choice];
  Groundings& groundings = model_.groundings[rule.toss->choice];
  const std::size_t arity = choice.variables.size();
  const std::size_t alternatives = choice.probabilities.size();
  std::vector<SymbolId> values(choice.clause->variable_names.size());
  std::vector<double> probabilities;
  const std::size_t count = model_.instances[batch.rule].has_grounding ? batch.size() : 1;
  groundings.values.check_room(count, context_.budget);
  for (std::size_t i = 0; i < count; ++i) {
    const Tuple grounding(batch.groundings.data() + i * arity, arity);
    grounding_rows_.push_back(groundings.values.insert(grounding));
    if (groundings.probabilities.size() == groundings.values.size() * alternatives) continue;
    if (!choice.is_fixed || probabilities.empty()) {
      for (std::size_t v = 0; v < arity; ++v) values[index_of(choice.variables[v])] = grounding[v];
      probabilities = evaluate_probabilities(choice.probabilities, values, context_.symbols);
    }
    groundings.probabilities.append(probabilities);
  }
}

void Merge::insert(Arrival& arrival) {
  const Batch& batch = *arrival.batch;
  const Rule& rule = model_.rules.rules[batch.rule];
  Relation& relation = model_.relation(rule.head.predicate);
  Instances& instances = model_.instances[batch.rule];
  const bool derives = model_.rules[rule.head.predicate].has_lineage() && !rule.only_mentions;
  const std::size_t body_size = instances.recorded.size();
  const std::size_t width = instances.width();
  const GuardNumber guard = guard_numbers_[batch.rule];
  FlatArray<GuardNumber>& owners = owners_[index_of(rule.head.predicate)];
  const Row facts_before = relation.size();
  const std::size_t instances_before = instances.size();
  // Over certain facts alone, all instances of a head are the rule's one coin. This catches most repeats.
  std::vector<Row> recent(width == 1 && rule.toss ? std::bit_ceil(batch.size()) : 0, no_row);
  relation.check_room(batch.size(), context_.budget);
  const FlatArray<Row> heads = relation.insert_all(batch.heads, batch.hashes);
  for (std::size_t i = 0; derives && i < batch.size(); ++i) {
    const Row head = heads[i];
    if (batch.certain[i]) relation.make_certain(head);
    if (relation.is_certain(head) && !model_.keeps_certain) continue;
    if (guard != no_guard) {
      if (head >= owners.size()) owners.resize(std::size_t{head} + 1, no_guard);
      if (owners[head] == no_guard) owners[head] = guard;
      if (owners[head] != guard) continue;
    }
    if (arrival.is_deferred) continue;
    if (!recent.empty() && std::exchange(recent[head & (recent.size() - 1)], head) == head) continue;
    Row* instance = instances.rows.extend(width);
    instance[0] = head;
    for (std::size_t j = 0; j < body_size; ++j) instance[1 + j] = batch.bodies[i * body_size + j];
    if (instances.has_grounding) instance[1 + body_size] = grounding_rows_[arrival.first_grounding + i];
  }
  arrival.firing = {batch.rule, model_.rounds, instances.size(), relation.size()};
  arrival.new_facts = relation.size() - facts_before;
  arrival.new_instances = instances.size() - instances_before;
}

}  // namespace maybelog::reason
