// The pipeline of an explanation. Proofs come from a model whose steps are the user's own;
// probabilities and influences from an ordinary run, whose rewrites make them far easier to count. Proofs go
// first, so that a count which meets a limit still leaves them.
#include <algorithm>
#include <unordered_map>

#include "engine/run.hpp"
#include "explain/influences.hpp"
#include "explain/proofs/prover.hpp"
#include "explain/why_not.hpp"
#include "maybelog/maybelog.hpp"

namespace maybelog {
namespace {

/// After a stop among the proofs, the seconds left for counting.
constexpr double count_seconds = 0.4;
/// An answer's influences take as long as a join of this many rows, at the least.
constexpr std::size_t influence_rows = 1000;

class Explainer {
 public:
  Explainer(const Inputs& inputs, const Options& options, const Detail& detail)
      : inputs_(inputs), options_(options), detail_(detail), run_(inputs, options) {}

  Explanation run() {
    try {
      run_.prepare();
    } catch (const Stopped& stopped) {
      return {.stopped = stopped.reason};
    }
    GroundQueries queries = run_.reason();
    stopped_ = queries.stopped;
    for (std::string& atom : write::atoms_of(queries.table, *inputs_.symbols)) {
      positions_[atom] = answers_.size();
      answers_.push_back({{std::move(atom)}});
    }
    unless_stopped("proofs", [&] { find_proofs(); });
    unless_stopped("why not", [&] { find_failures(queries); });
    if (stopped_ != queries.stopped && stopped_ != Stop::memory)
      run_.context().budget.allow_grace(count_seconds);
    count::Result result = run_.count(queries);
    if (stopped_ == Stop::none) stopped_ = result.stopped;
    unless_stopped("influences", [&] { find_influences(queries, result); });

    const Answers sorted = run_.conclude(std::move(queries), std::move(result));
    Explanation explanation{.stopped = stopped_, .statistics = sorted.statistics()};
    for (Answer answer : sorted) {
      ExplainedAnswer& explained =
          explanation.answers.emplace_back(std::move(answers_[positions_.at(answer.atom)]));
      explained.answer = std::move(answer);
    }
    return explanation;
  }

 private:
  template <typename Stage>
  void unless_stopped(const char* name, const Stage& stage) {
    if (stopped_ != Stop::none) return;
    try {
      stage();
    } catch (const Stopped& stopped) {
      stopped_ = stopped.reason;
    } catch (const count::ImpossibleEvidence&) {
      // The count that follows says which observations are to blame.
    }
    run_.end_stage(name);
  }

  /// For another run within the same limits, whose lineage has one OR for each fact.
  Options remaining_options() const {
    Options options = options_;
    options.collapse = Collapse::fact;
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
    if (options.timeout) options.timeout = std::max(*options.timeout - elapsed.count(), 0.0);
    return options;
  }

  void find_proofs() {
    if (answers_.empty() || detail_.top == 0) return;
    Run run(inputs_, remaining_options(), rewrite::Keep::steps);
    GroundQueries queries = run.reason_in_full();
    Context& context = run.context();
    const explain::GroundRules rules(run.model(), run.numbering(), queries.lineage, context.budget);
    explain::Wording wording(run.model(), run.numbering(), context.symbols);
    explain::Prover prover(rules, wording, queries.evidence, context);
    const std::vector<std::string> atoms = write::atoms_of(queries.table, context.symbols);
    for (std::size_t i = 0; i < queries.answers.size(); ++i) {
      context.budget.report({"finding proofs", i, queries.answers.size()});
      const auto position = positions_.find(atoms[i]);
      if (position != positions_.end())
        prover.prove(queries.answers[i], detail_.top, answers_[position->second]);
    }
  }

  void find_failures(const GroundQueries& queries) {
    std::vector<explain::Unproved> unproved;
    for (const write::AnswerGroup& group : queries.table.groups) {
      for (std::size_t row = 0; row < group.size && !group.negated && detail_.top > 0; ++row) {
        ExplainedAnswer& explained = answers_[group.first + row];
        if (explained.proofs.empty())
          unproved.push_back({group.signature, group.arguments(row), &explained.failures});
      }
    }
    if (unproved.empty()) return;
    explain::find_failures(
        unproved, rewrite::Definitions(inputs_.clauses, *inputs_.symbols),
        [&](std::span<const Clause> probes) { return ask(probes); }, *inputs_.symbols);
  }

  write::AnswerTable ask(std::span<const Clause> probes) const {
    Notes unshown;
    Inputs inputs{{}, inputs_.allows_unknown, inputs_.facts, inputs_.symbols, unshown};
    for (const Clause* clause : inputs_.clauses) {
      if (rewrite::purpose_of(*clause, *inputs_.symbols) == rewrite::Purpose::definition)
        inputs.clauses.push_back(clause);
    }
    for (const Clause& probe : probes) inputs.clauses.push_back(&probe);
    Options options = remaining_options();
    options.all = false;
    return Run(std::move(inputs), options).reason_in_full().table;
  }

  void find_influences(const GroundQueries& queries, const count::Result& result) {
    if (detail_.influences == 0) return;
    Context& context = run_.context();
    const explain::Wording wording(run_.model(), run_.numbering(), context.symbols);
    context.workers.for_each(
        answers_.size(), answers_.size() * influence_rows, [&](std::size_t i, unsigned /*worker*/) {
          if (result.probabilities[i].kind != Kind::exact) return;
          context.budget.check();
          context.budget.report({"finding influences", i, answers_.size()});
          answers_[i].influences =
              explain::greatest_influences(queries.lineage, queries.answers[i], result.probabilities[i].value,
                                           queries.evidence, detail_.influences, wording, context.budget);
        });
  }

  const Inputs& inputs_;
  const Options& options_;
  const Detail& detail_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  Run run_;
  Stop stopped_ = Stop::none;
  std::vector<ExplainedAnswer> answers_;                    // In the order of the ordinary run's answers
  std::unordered_map<std::string, std::size_t> positions_;  // By atom
};

}  // namespace

Explanation Program::explain(std::optional<std::string_view> query, const Options& options,
                             const Detail& detail) {
  return Explainer(engine_->inputs_to_answer(query, options), options, detail).run();
}

}  // namespace maybelog
