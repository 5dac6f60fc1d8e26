// After a limit has stopped reasoning: bounds from the part of the model that was derived.
#include "engine/run.hpp"
#include "reason/ground/ground.hpp"

namespace maybelog {

/// The seconds allowed to each remaining stage. Together they stay within one.
constexpr double trim_seconds = 0.15;
constexpr double collect_seconds = 0.25;
constexpr double bound_seconds = 0.4;

GroundQueries Run::salvage(Stop stop) {
  trees_.reset();
  GroundQueries queries;
  try {
    budget_.allow_grace(trim_seconds);
    reason::salvage(*model_, context_);
    end_stage("reasoning");
    budget_.allow_grace(collect_seconds);
    queries = collect();
  } catch (const Stopped&) {
    // There is no room even for the shallow part: the run ends with no answers.
  }
  queries.stopped = stop;
  queries.gives_no_bounds = !rules_.evidence.empty();
  queries.has_all_answers = false;
  return queries;
}

count::Result Run::count_salvaged(const GroundQueries& queries) {
  if (queries.gives_no_bounds) return {FlatArray<Probability>(queries.answers.size(), {})};
  budget_.allow_grace(bound_seconds);
  counting.sample = false;
  count::Result result = count::count(queries.question(), counting, budget_, workers_);
  // The probability of a part of an answer's lineage says only that the answer is at least as likely.
  for (const write::AnswerGroup& group : queries.table.groups) {
    for (std::size_t i = group.first; i < group.first + group.size; ++i) {
      if (queries.answers[i].positive() == Literal::never()) continue;  // The fact is certain.
      Probability& known = result.probabilities[i];
      known = group.negated ? Probability::between(0, known.upper) : Probability::between(known.lower, 1);
    }
  }
  return result;
}

}  // namespace maybelog
