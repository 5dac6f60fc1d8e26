// The pipelines that end before counting.
#include <fmt/core.h>

#include "engine/run.hpp"
#include "explain/trigger_nodes.hpp"
#include "export/exports.hpp"
#include "maybelog/maybelog.hpp"
#include "program/print.hpp"

namespace maybelog {
namespace {

Options with_one_or_for_each_fact(Options options) {
  options.collapse = Collapse::fact;
  return options;
}

exports::Question question_of(const GroundQueries& queries, const Symbols& symbols) {
  exports::Question question;
  for (const write::AnswerGroup& group : queries.table.groups) {
    for (std::size_t row = 0; row < group.size; ++row) {
      question.answers.push_back({{}, group.negated, queries.answers[group.first + row]});
      print_atom(question.answers.back().atom, group.signature.name, group.arguments(row), symbols);
    }
  }
  for (const GroundQueries::Observation& observed : queries.observations) {
    question.evidence.push_back({{}, !observed.is_true, queries.evidence[question.evidence.size()]});
    print_atom(question.evidence.back().atom, observed.signature.name, observed.arguments, symbols);
  }
  return question;
}

void note_formulas(const exports::Question& question, Notes& notes) {
  if (question.answers.empty()) notes.add("there are no answers, and so no formulas for them");
  if (question.answers.size() > 1) {
    notes.add(
        fmt::format("there are {} answers, each with a formula of its own; a solver takes one at a time",
                    question.answers.size()));
  }
  if (!question.evidence.empty())
    notes.add("the last formula is that of the evidence: divide each answer's count by its count");
}

}  // namespace

std::string Program::export_as(Export format, std::optional<std::string_view> query,
                               const Options& options) try {
  if (format == Export::graph) return exports::to_dot(trigger_graph(query, options));
  const Inputs inputs = engine_->inputs_to_answer(query, options);
  if (format == Export::rules) return exports::to_text(Run(inputs, options).prepare(), *inputs.symbols);
  Run run(inputs, with_one_or_for_each_fact(options),
          format == Export::problog ? rewrite::Keep::derivations : rewrite::Keep::answers);
  const GroundQueries queries = run.reason_in_full();
  Context& context = run.context();
  const exports::Question question = question_of(queries, context.symbols);
  const explain::Wording wording(run.model(), run.numbering(), context.symbols);
  if (format == Export::problog) {
    const explain::GroundRules rules(run.model(), run.numbering(), queries.lineage, context.budget);
    return exports::to_problog(rules, question, wording, context.budget);
  }
  const auto form = format == Export::dnf ? exports::NormalForm::dnf : exports::NormalForm::cnf;
  std::string text = exports::to_dimacs(form, queries.lineage, question, wording, context.budget);
  note_formulas(question, context.notes);
  return text;
} catch (const Stopped& stopped) {
  throw LimitError(stopped.reason);
}

TriggerGraph Program::trigger_graph(std::optional<std::string_view> query, const Options& options) try {
  Run run(engine_->inputs_to_answer(query, options), options, rewrite::Keep::derivations);
  run.reason_in_full();
  return explain::list_trigger_nodes(run.model(), run.numbering(), run.trees(), run.context());
} catch (const Stopped& stopped) {
  throw LimitError(stopped.reason);
}

}  // namespace maybelog
