#include "reason/round.hpp"

#include <algorithm>
#include <array>

#include "program/arithmetic.hpp"

namespace maybelog::reason {
namespace {

/// The rows of a scan that make one task.
constexpr Row task_rows = 8192;
/// The joins under way at once. Their batches are merged together.
constexpr std::size_t wave_joins = 32;

}  // namespace

Round::Round(Model& model, Context& context) : model_(model), context_(context) {}

void Round::add_join(const Plan& plan, std::span<const RowRange> ranges) {
  for (const Step& step : plan.steps) {
    if (step.index != nullptr && step.index->size() < step.relation->size()) stale_indexes_.push_back(&step);
  }
  const bool starts_with_scan =
      !plan.steps.empty() && plan.steps[0].relation != nullptr && plan.steps[0].index == nullptr;
  if (!starts_with_scan) return add_task(plan, ranges);
  const std::uint32_t scanned = plan.steps[0].position;
  for (RowRange rest = ranges[scanned]; rest.size() > 0;) {
    add_task(plan, ranges);
    const RowRange part{rest.begin, rest.begin + std::min(rest.size(), task_rows)};
    ranges_[tasks_.back().first_range + scanned] = part;
    rest.begin = part.end;
  }
}

void Round::add_task(const Plan& plan, std::span<const RowRange> ranges) {
  tasks_.push_back({&plan, ranges_.size()});
  ranges_.insert(ranges_.end(), ranges.begin(), ranges.end());
}

bool Round::run(std::uint64_t max_derivations) {
  ++model_.rounds;
  update_indexes();
  std::size_t next_task = 0;
  std::size_t active = 0;
  while ((next_task < tasks_.size() || active > 0) && model_.derivations <= max_derivations) {
    context_.budget.check();
    context_.budget.report({"reasoning", model_.derivations});
    std::size_t work = active * task_rows;
    for (; active < wave_joins && next_task < tasks_.size(); ++active) {
      const Task& task = tasks_[next_task++];
      const std::span ranges(ranges_.data() + task.first_range, task.plan->steps.size());
      if (active == joins_.size()) joins_.emplace_back();
      joins_[active].start(*task.plan, ranges, model_);
      const bool scans = !ranges.empty() && task.plan->steps[0].index == nullptr;
      work += scans ? ranges[task.plan->steps[0].position].size() * ranges.size() : 1;
    }
    const std::span wave(joins_.data(), active);
    context_.workers.for_each(active, work,
                              [&](std::size_t i, unsigned /*worker*/) { wave[i].fill(context_); });
    merge(wave);
    active = 0;
    for (Join& join : wave) {
      if (!join.is_finished()) std::swap(join, joins_[active++]);
    }
  }
  tasks_.clear();
  ranges_.clear();
  return model_.derivations <= max_derivations;
}

void Round::update_indexes() {
  std::ranges::sort(stale_indexes_, {}, &Step::index);
  const auto repeats = std::ranges::unique(stale_indexes_, {}, &Step::index);
  stale_indexes_.erase(repeats.begin(), repeats.end());
  std::size_t rows = 0;
  for (const Step* step : stale_indexes_) rows += step->relation->size() - step->index->size();
  context_.workers.for_each(stale_indexes_.size(), rows, [&](std::size_t i, unsigned /*worker*/) {
    stale_indexes_[i]->relation->update_index(stale_indexes_[i]->key_columns, context_.budget);
  });
  stale_indexes_.clear();
}

/// Finds each instance's grounding, and evaluates the probabilities of those that are new.
void Round::pick_coins(Join& join) {
  const Rule& rule = model_.rules.rules[join.rule()];
  if (!rule.toss) return;
  const Choice& choice = model_.rules.choices[rule.toss->choice];
  Groundings& groundings = model_.groundings[rule.toss->choice];
  Batch& batch = join.batch();
  const std::size_t arity = choice.variables.size();
  const std::size_t alternatives = choice.probabilities.size();
  const bool is_fixed = std::ranges::all_of(choice.probabilities, &Term::is_ground);
  std::vector<SymbolId> values(choice.clause->variable_names.size());
  std::vector<double> probabilities;
  groundings.values.check_room(batch.size(), context_.budget);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const Tuple grounding(batch.groundings.data() + i * arity, arity);
    batch.grounding_rows.push_back(groundings.values.insert(grounding));
    if (groundings.probabilities.size() == groundings.values.size() * alternatives) continue;
    if (!is_fixed || probabilities.empty()) {
      for (std::size_t v = 0; v < arity; ++v) values[index_of(choice.variables[v])] = grounding[v];
      probabilities = evaluate_probabilities(choice.probabilities, values, context_.symbols);
    }
    groundings.probabilities.append(probabilities);
  }
}

// Different relations take their batches at once.
void Round::merge(std::span<Join> joins) {
  struct Outcome {
    PredicateId head;
    bool is_first_of_head;
    Row rows_after;
    std::size_t instances_after;
  };
  std::array<Outcome, wave_joins> outcomes;
  std::size_t instances = 0;
  for (std::size_t i = 0; i < joins.size(); ++i) {
    if (joins[i].batch().size() > 0) pick_coins(joins[i]);
    instances += joins[i].batch().size();
    outcomes[i].head = model_.rules.rules[joins[i].rule()].head.predicate;
    outcomes[i].is_first_of_head =
        std::ranges::count(std::span(outcomes).first(i), outcomes[i].head, &Outcome::head) == 0;
  }
  context_.workers.for_each(joins.size(), instances, [&](std::size_t first, unsigned /*worker*/) {
    if (!outcomes[first].is_first_of_head) return;
    for (std::size_t i = first; i < joins.size(); ++i) {
      if (outcomes[i].head != outcomes[first].head) continue;
      merge_batch(joins[i]);
      outcomes[i].rows_after = model_.relation(outcomes[i].head).size();
      outcomes[i].instances_after = model_.instances[joins[i].rule()].size();
    }
  });
  model_.derivations += instances;
  for (std::size_t i = 0; i < joins.size(); ++i) {
    if (joins[i].batch().size() == 0) continue;
    model_.firings.push_back(
        {joins[i].rule(), model_.rounds, outcomes[i].instances_after, outcomes[i].rows_after});
  }
}

void Round::merge_batch(Join& join) {
  const Batch& batch = join.batch();
  const Rule& rule = model_.rules.rules[join.rule()];
  Relation& relation = model_.relation(rule.head.predicate);
  Instances& instances = model_.instances[join.rule()];
  const bool derives = model_.rules[rule.head.predicate].has_lineage() && !rule.only_mentions;
  const std::size_t arity = relation.arity();
  const std::size_t body_size = instances.recorded.size();
  relation.check_room(batch.size(), context_.budget);
  for (std::size_t i = 0; i < batch.size(); ++i) {
    if (i + Index::lookahead < batch.size()) relation.prefetch(batch.hashes[i + Index::lookahead]);
    const Row head = relation.insert({batch.heads.data() + i * arity, arity}, batch.hashes[i]);
    if (!derives) continue;
    if (batch.certain[i]) relation.make_certain(head);
    if (relation.is_certain(head) && !model_.keeps_certain) continue;
    Row* instance = instances.rows.extend(instances.width);
    instance[0] = head;
    for (std::size_t j = 0; j < body_size; ++j) instance[1 + j] = batch.bodies[i * body_size + j];
    if (rule.toss) instance[1 + body_size] = batch.grounding_rows[i];
  }
}

}  // namespace maybelog::reason
