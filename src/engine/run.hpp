// One run of the pipeline:  clauses and tables -> rules -> model -> lineage -> probabilities.
#pragma once

#include <chrono>
#include <memory>
#include <optional>
#include <vector>

#include "count/count.hpp"
#include "engine/engine.hpp"
#include "reason/trees/trigger_graph.hpp"
#include "rewrite/rewrite.hpp"
#include "write/answer_table.hpp"

namespace maybelog {

/// What reasoning hands to counting: the answers and the evidence as ground atoms, with their lineage.
struct GroundQueries {
  /// A ground atom that was observed.
  struct Observation {
    Signature signature;
    std::vector<SymbolId> arguments;
    bool is_true;
    Location location;
  };

  count::Question question() const { return {lineage, answers, evidence}; }
  /// Puts the answers in the order of `Answers`.
  void sort(const Symbols& symbols);
  /// Throws the `InputError` that names the observations which contradict each other.
  [[noreturn]] void refuse(const count::ImpossibleEvidence& impossible, const Symbols& symbols) const;

  Lineage lineage;
  write::AnswerTable table;    ///< In the order of derivation, with no probabilities yet
  FlatArray<Literal> answers;  ///< One for each answer of the table
  FlatArray<Literal> evidence;
  std::vector<Observation> observations;  ///< One for each literal of the evidence

  /// What cut reasoning short. The lineage then gives lower bounds, unless `gives_no_bounds`.
  Stop stopped = Stop::none;
  /// Under evidence or negation, less lineage need not mean less probability.
  bool gives_no_bounds = false;
  bool has_all_answers = true;
  bool is_sorted = false;  ///< As the answers of slices are
};

/// The answers and the evidence, without their lineage.
GroundQueries find_requests(const reason::Model& model, const reason::Numbering& numbering);

/// Throws `UsageError` if an option is out of range.
const Options& checked(const Options& options);
count::Settings settings_of(const Options& options);
/// Adds each count to the total of its name.
void add_counts(std::vector<Statistics::Count>& totals, const std::vector<Statistics::Count>& counts);

/// Calls `work(context)` within the limits of `options`. Throws `LimitError` at one.
template <typename Work>
auto within_limits(Engine& engine, const Options& options, const Work& work) try {
  Budget budget(checked(options));
  Workers workers(options.threads);
  Context context{engine.symbols(), engine.notes(), budget, workers};
  return work(context);
} catch (const Stopped& stopped) {
  throw LimitError(stopped.reason);
}

class Run {
 public:
  /// Unless only the answers are kept, the model has the derivations of certain facts too. Throws
  /// `UsageError` if an option is out of range.
  Run(Inputs inputs, const Options& options, rewrite::Keep keep = rewrite::Keep::answers);
  /// A run with other options over the same program, and over the tables that `loaded` has.
  Run(const Run& loaded, const Options& options, Notes& notes);

  /// All the stages below, in order. If memory is short, `Slicing` repeats them for one slice after another.
  /// If it is stopped, `Deepening` adds to what it has.
  Answers answer();

  /// `prepare` and `reason`, after which the model is freed. At a limit it returns what it has.
  GroundQueries reason_and_free();
  /// Loads the tables that the queries need, and rewrites the rules. Throws `Stopped` at a limit.
  const RuleSet& prepare();
  /// The same if need be, where only answers are wanted. They may be ranked, and saved rows stay in their
  /// files.
  void prepare_to_answer();
  /// For slices: the rules before they are optimised, and other such rules to run in place of the present
  /// ones.
  RuleSet plain_rules(Context& context);
  void prepare(RuleSet plain, Database database);
  /// Grounds the rules, and collects the lineage. At a limit it returns what it has.
  GroundQueries reason();
  /// `reason`, after `prepare` if need be, for work that a part of the model is no use to. Throws `Stopped`
  /// at a limit.
  GroundQueries reason_in_full();
  /// In anytime/salvage.cpp: what is left of the model once a limit has stopped `reason_in_full`.
  GroundQueries salvage(Stop stop);
  void free_model();
  /// Under `best` or `above`, it takes out the answers that bounds rule out.
  count::Result count(GroundQueries& queries);
  /// Pairs the answers with their probabilities, and sorts them.
  Answers conclude(GroundQueries queries, count::Result result);

  /// Records the time since the last stage ended.
  void end_stage(const char* name);
  std::vector<Statistics::Count> take_counts() { return std::exchange(statistics_.counts, {}); }

  Context& context() { return context_; }
  const Statistics& statistics() const { return statistics_; }
  const Inputs& inputs() const { return inputs_; }
  const Options& options() const { return options_; }
  bool has_tables() const { return tables_ != nullptr; }
  /// It is there after `prepare`.
  const Database& database() const { return own_tables_.database; }
  /// These two are there after `reason`, until `answer` has no more use for them.
  reason::Model& model() { return *model_; }
  const reason::Numbering& numbering() const { return *numbering_; }
  /// Likewise, under a policy that keeps a fact's trees apart. Otherwise null.
  const reason::TriggerGraph* trees() const { return trees_ ? &*trees_ : nullptr; }

  /// For tests and clusters, which choose the method and limit work where users limit time.
  count::Settings counting;
  reason::Deferral deferral;
  std::optional<std::size_t> max_tree_steps;
  std::optional<std::uint64_t> max_derivations;  ///< Beyond these, the run stops as if memory were full
  bool may_cut = true;                           ///< Into slices
  unsigned forced_cuts = 0;                      ///< So many slices are taken to be too large without a try

 private:
  GroundQueries ground();
  std::optional<std::vector<double>> count_subquery(const Lineage& lineage, std::span<const Literal> answers,
                                                    std::span<const Literal> evidence);
  GroundQueries collect();
  rewrite::Settings rewriting() const;
  count::Result count_salvaged(const GroundQueries& queries);

  Inputs inputs_;
  Options options_;
  rewrite::Keep keep_;
  Budget budget_;
  Workers workers_;
  Context context_;

  std::optional<rewrite::Definitions> definitions_;
  std::shared_ptr<const Tables> tables_;
  Tables own_tables_;  // The same, with the saved rows that this run needs in memory, and a slice's values
  RuleSet rules_;
  bool is_prepared_ = false;
  bool only_answers_ = false;  // The other uses of a run need all the answers, and all the coins.
  std::optional<reason::Model> model_;
  std::optional<reason::Numbering> numbering_;
  std::optional<reason::TriggerGraph> trees_;

  Statistics statistics_;
  std::chrono::steady_clock::time_point stage_start_ = std::chrono::steady_clock::now();
};

}  // namespace maybelog
