// One run of the pipeline:  clauses and tables -> rules -> model -> lineage -> probabilities.
#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "engine/engine.hpp"
#include "reason/numbering.hpp"
#include "rewrite/rewrite.hpp"
#include "write/answer_table.hpp"

namespace maybelog {

/// What reasoning hands to counting. It stands without the rules and the model.
struct Problem {
  /// A ground atom that was observed.
  struct Observation {
    Signature signature;
    std::vector<SymbolId> arguments;
    bool is_true;
    Location location;
  };

  count::Question question() const { return {lineage, answers, evidence}; }

  Lineage lineage;
  write::AnswerTable table;    ///< In the order of derivation, with no probabilities yet
  FlatArray<Literal> answers;  ///< One for each answer of the table
  FlatArray<Literal> evidence;
  std::vector<Observation> observations;  ///< One for each literal of the evidence

  /// What cut reasoning short. The lineage is then a lower bound, unless `is_void`.
  Stop stopped = Stop::none;
  /// Reasoning was cut short where less lineage need not mean less probability.
  bool is_void = false;
  bool has_all_answers = true;
};

/// Throws `UsageError` if an option is out of range.
const Options& checked(const Options& options);
count::Settings settings_of(const Options& options);

class Run {
 public:
  /// Unless only the answers are kept, the model has the derivations of certain facts too. Throws
  /// `UsageError` if an option is out of range.
  Run(Inputs inputs, const Options& options, rewrite::Keep keep = rewrite::Keep::answers);

  /// All the stages below, in order.
  Answers answer(std::optional<count::Method> forced_method = {});

  /// `prepare` and `reason`, after which the model is let go. At a limit it returns what it has.
  Problem pose();
  /// Loads the tables that the queries need, and rewrites the rules. Throws `Stopped` at a limit.
  void prepare();
  /// Grounds the rules, and collects the lineage. At a limit it returns what it has.
  Problem reason();
  /// `prepare` and `reason`, for work that a part of the model is no use to. Throws `Stopped` at a limit.
  Problem reason_in_full();
  count::Result count(const Problem& problem, std::optional<count::Method> forced_method = {},
                      std::optional<double> patience = {});
  /// Pairs the answers with their probabilities, and sorts them.
  Answers conclude(Problem problem, count::Result result);

  /// Throws the `InputError` that names the observations which contradict each other.
  [[noreturn]] void refuse_evidence(const Problem& problem,
                                    const count::ImpossibleEvidence& impossible) const;

  /// Records the time since the last stage ended.
  void end_stage(const char* name);

  Context& context() { return context_; }
  const Inputs& inputs() const { return inputs_; }
  /// It is there after `prepare`.
  const Database& database() const { return tables_.database; }
  /// These two are there after `reason`, until `answer` has no more use for them.
  reason::Model& model() { return *model_; }
  const reason::Numbering& numbering() const { return *numbering_; }

 private:
  Problem collect();
  void grow_trees(Problem& problem);

  Inputs inputs_;
  Options options_;
  rewrite::Keep keep_;
  Budget budget_;
  Workers workers_;
  Context context_;

  Tables tables_;
  RuleSet rules_;
  std::optional<reason::Model> model_;
  std::optional<reason::Numbering> numbering_;

  Statistics statistics_;
  std::chrono::steady_clock::time_point stage_start_ = std::chrono::steady_clock::now();
};

}  // namespace maybelog
