#include "engine/run.hpp"

#include <fmt/core.h>

#include "base/machine.hpp"
#include "engine/answers_data.hpp"
#include "program/print.hpp"
#include "reason/collect.hpp"
#include "reason/ground/ground.hpp"
#include "reason/negative_loop.hpp"
#include "reason/trees/trigger_graph.hpp"
#include "write/sort_answers.hpp"

namespace maybelog {
namespace {

/// After a stop in reasoning, the seconds left for each of the remaining stages. Together they stay within
/// one.
constexpr double salvage_seconds = 0.15;
constexpr double collect_seconds = 0.25;
constexpr double count_seconds = 0.4;
constexpr unsigned max_threads = 4096;
/// More contradicting observations than this are not listed.
constexpr std::size_t max_observations_shown = 20;

/// The answers and the evidence, without their lineage.
Problem find_requests(const reason::Model& model, const reason::Numbering& numbering) {
  const auto literal = [&](const Request& request, Row row) {
    const Literal fact = numbering.literal({request.predicate, row});
    return request.negated ? !fact : fact;
  };
  Problem problem;
  for (const Request& query : model.rules.queries) {
    const Relation& facts = model.relation(query.predicate);
    problem.table.groups.push_back(
        {query.shown, query.negated, problem.answers.size(), facts.size(), FlatArray(facts.cells())});
    for (Row row = 0; row < facts.size(); ++row) problem.answers.push_back(literal(query, row));
  }
  for (const Request& observed : model.rules.evidence) {
    const Relation& facts = model.relation(observed.predicate);
    for (Row row = 0; row < facts.size(); ++row) {
      problem.evidence.push_back(literal(observed, row));
      problem.observations.push_back({observed.shown,
                                      {facts.row(row).begin(), facts.row(row).end()},
                                      !observed.negated,
                                      observed.location});
    }
  }
  return problem;
}

std::size_t count_nodes(const reason::Model& model) {
  std::vector<std::uint32_t> last_round(model.instances.size());
  std::size_t nodes = 0;
  for (const reason::Firing& firing : model.firings)
    nodes += std::exchange(last_round[firing.rule], firing.round) != firing.round ? 1 : 0;
  return nodes;
}

/// The probability of a part of an answer's lineage says only that the answer is at least as likely.
void weaken_to_bounds(const Problem& problem, FlatArray<Probability>& probabilities) {
  for (const write::AnswerGroup& group : problem.table.groups) {
    for (std::size_t i = group.first; i < group.first + group.size; ++i) {
      if (problem.answers[i].positive() == Literal::never()) continue;  // The fact is certain.
      Probability& known = probabilities[i];
      known = group.negated ? Probability::between(0, known.upper) : Probability::between(known.lower, 1);
    }
  }
}

}  // namespace

const Options& checked(const Options& options) {
  if (!(options.epsilon >= 0 && options.epsilon <= 1)) throw UsageError("epsilon must be between 0 and 1");
  if (!(options.delta > 0 && options.delta < 1)) throw UsageError("delta must be above 0 and below 1");
  if (options.timeout && !(*options.timeout >= 0)) throw UsageError("the timeout cannot be negative");
  if (options.threshold == 0) throw UsageError("the threshold must be at least 1");
  if (options.threads > max_threads)
    throw UsageError(fmt::format("there can be at most {} threads", max_threads));
  return options;
}

count::Settings settings_of(const Options& options) {
  return {options.epsilon, options.sample, options.delta, options.seed};
}

Run::Run(Inputs inputs, const Options& options, rewrite::Keep keep)
    : inputs_(std::move(inputs)),
      options_(checked(options)),
      keep_(keep),
      budget_(options),
      workers_(options.threads),
      context_{*inputs_.symbols, inputs_.notes, budget_, workers_} {}

Answers Run::answer(std::optional<count::Method> forced_method) {
  Problem problem = pose();
  count::Result result = count(problem, forced_method);
  return conclude(std::move(problem), std::move(result));
}

Problem Run::pose() {
  try {
    prepare();
  } catch (const Stopped& stopped) {
    return {.stopped = stopped.reason, .is_void = true, .has_all_answers = false};
  }
  Problem problem = reason();
  numbering_.reset();
  model_.reset();
  return problem;
}

void Run::prepare() {
  const rewrite::Definitions definitions(inputs_.clauses, context_.symbols);
  tables_ = inputs_.facts.load(definitions.needed(options_.all, context_.symbols), context_);
  end_stage("loading");
  const rewrite::Input input{definitions, tables_.database, inputs_.allows_unknown, tables_.file_names};
  // Trees are cut at a depth by the heights of their own steps, so those must be the user's.
  if (options_.depth && options_.collapse != Collapse::fact) keep_ = rewrite::Keep::derivations;
  rules_ = rewrite::rewrite(input, {options_.all, options_.depth, options_.magic, keep_}, context_);
  end_stage("rewriting");
}

Problem Run::reason() {
  model_.emplace(rules_, tables_.database, keep_ != rewrite::Keep::answers);
  Stop stop = Stop::none;
  try {
    reason::ground(*model_, context_);
    end_stage("reasoning");
    return collect();
  } catch (const Stopped& stopped) {
    stop = stopped.reason;
  }
  Problem problem;
  try {
    budget_.allow_grace(salvage_seconds);
    reason::salvage(*model_, context_);
    end_stage("reasoning");
    budget_.allow_grace(collect_seconds);
    problem = collect();
  } catch (const Stopped&) {
    // There is no room even for the shallow part: the run ends with no answers.
  }
  problem.stopped = stop;
  problem.is_void = !rules_.evidence.empty();
  problem.has_all_answers = false;
  return problem;
}

Problem Run::reason_in_full() {
  prepare();
  model_.emplace(rules_, tables_.database, keep_ != rewrite::Keep::answers);
  reason::ground(*model_, context_);
  end_stage("reasoning");
  Problem problem = collect();
  if (problem.stopped != Stop::none) throw Stopped(problem.stopped);
  return problem;
}

Problem Run::collect() {
  numbering_.emplace(*model_);
  Problem problem = find_requests(*model_, *numbering_);
  const bool grows_trees = options_.collapse != Collapse::fact && !model_->is_partial;
  const bool may_loop = reason::may_loop_through_negation(rules_);
  if (!grows_trees || may_loop) problem.lineage = reason::collect_lineage(*model_, *numbering_, context_);
  if (may_loop) {
    for (const auto* roots : {&problem.answers, &problem.evidence}) {
      reason::refuse_negative_loop(problem.lineage, *roots, *model_, *numbering_, context_.symbols);
    }
  }
  std::size_t facts = 0;
  for (const Relation& relation : model_->relations)
    facts += relation.table() == nullptr ? relation.size() : 0;
  statistics_.counts = {{"rounds", model_->rounds},
                        {"nodes", count_nodes(*model_)},
                        {"derivations", model_->derivations},
                        {"derived facts", facts}};
  if (grows_trees) grow_trees(problem);
  end_stage("lineage");
  return problem;
}

void Run::grow_trees(Problem& problem) {
  const auto threshold =
      options_.collapse == Collapse::node ? std::optional(options_.threshold) : std::nullopt;
  reason::TriggerGraph graph(*model_, *numbering_, {threshold, options_.depth}, context_);
  try {
    graph.grow();
  } catch (const Stopped& stopped) {
    problem.stopped = stopped.reason;
    problem.is_void = !rules_.evidence.empty() || !rules_.negations.empty();
  }
  statistics_.counts[0].value = graph.rounds();
  statistics_.counts[1].value = graph.nodes().size();
  statistics_.counts[2].value = graph.tree_count();
  for (auto* roots : {&problem.answers, &problem.evidence}) {
    for (Literal& root : *roots) root = graph.literal(root);
  }
  problem.lineage = graph.take_lineage();
}

count::Result Run::count(const Problem& problem, std::optional<count::Method> forced_method,
                         std::optional<double> patience) {
  count::Result result;
  if (problem.is_void) {
    result.probabilities.resize(problem.answers.size(), {});
    return result;
  }
  count::Settings settings = settings_of(options_);
  settings.forced = forced_method;
  settings.patience = patience;
  if (problem.stopped != Stop::none) {
    budget_.allow_grace(count_seconds);
    settings.sample = false;
  }
  try {
    result = count::count(problem.question(), settings, budget_, workers_);
  } catch (const count::ImpossibleEvidence& impossible) {
    refuse_evidence(problem, impossible);
  }
  if (problem.stopped != Stop::none) weaken_to_bounds(problem, result.probabilities);
  end_stage("counting");
  return result;
}

Answers Run::conclude(Problem problem, count::Result result) {
  auto data = std::make_shared<Answers::Data>();
  problem.lineage = {};
  data->table = std::move(problem.table);
  data->table.probabilities = std::move(result.probabilities);
  write::sort_answers(data->table, context_.symbols, workers_);
  end_stage("sorting");
  statistics_.counts.insert(statistics_.counts.end(), result.methods.begin(), result.methods.end());
  data->symbols = inputs_.symbols;
  data->statistics = statistics_;
  data->stopped = problem.stopped != Stop::none ? problem.stopped : result.stopped;
  data->is_complete = problem.has_all_answers;
  data->threads = options_.threads;
  return Answers(std::move(data));
}

void Run::refuse_evidence(const Problem& problem, const count::ImpossibleEvidence& impossible) const {
  std::string list;
  for (const std::size_t culprit :
       std::span(impossible.culprits).first(std::min(impossible.culprits.size(), max_observations_shown))) {
    const Problem::Observation& observation = problem.observations[culprit];
    if (!list.empty()) list += ", ";
    print_atom(list, observation.signature.name, observation.arguments, context_.symbols);
    list += fmt::format(" is {} ({})", observation.is_true, observation.location.label());
  }
  if (impossible.culprits.size() > max_observations_shown) list += ", ...";
  const char* cause = impossible.culprits.size() == 1 ? "this evidence holds in no world"
                                                      : "this evidence contradicts itself";
  fail(problem.observations[impossible.culprits.back()].location, fmt::format("{}: {}", cause, list),
       "withdraw an observation, or give the model a way to explain it");
}

void Run::end_stage(const char* name) {
  const auto now = std::chrono::steady_clock::now();
  const std::chrono::duration<double> elapsed = now - std::exchange(stage_start_, now);
  if (statistics_.stages.empty() || statistics_.stages.back().name != name)
    statistics_.stages.push_back({name});
  statistics_.stages.back().seconds += elapsed.count();
  statistics_.stages.back().peak_bytes = peak_resident_bytes();
}

}  // namespace maybelog
