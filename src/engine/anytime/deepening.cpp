#include "engine/anytime/deepening.hpp"

#include <algorithm>
#include <limits>

namespace maybelog {
namespace {

/// The shares of a run's time for all depths together, and for any one. A depth that takes a fifth fits in
/// both, with the ones before it, since each tends to take several times the last.
constexpr double total_share = 1.0 / 3;
constexpr double depth_share = 1.0 / 4;
/// After Ctrl-C someone is waiting.
constexpr double max_seconds_after_interrupt = 2;
/// While a depth takes less than this many times the last, depths are skipped, so that their times still add
/// up to little more than the last one. The first few show only fixed costs, and may explode at any step.
constexpr double steep_growth = 2;
constexpr unsigned unskipped_depths = 6;

unsigned depth_limit(const Options& options) {
  return options.depth.value_or(std::numeric_limits<unsigned>::max());
}

bool has_levels(const RuleSet& rules) {
  for (std::size_t predicate = 0; predicate < rules.predicates.size(); ++predicate) {
    if (index_of(rules.predicates[predicate].original) != predicate) return true;
  }
  return false;
}

}  // namespace

Deepening::Deepening(Run& run) : run_(run), too_deep_(depth_limit(run.options())) {
  const std::optional<double> timeout = run.options().timeout;
  if (!timeout) return;
  run.context().budget.set_pause(*timeout * (1 - total_share),
                                 [this, timeout] { deepen(*timeout, *timeout, run_.options().interrupt); });
}

Deepening::~Deepening() {
  run_.context().budget.set_pause(0, {});
}

void Deepening::improve(GroundQueries& queries, count::Result& result) {
  Budget& budget = run_.context().budget;
  budget.set_pause(0, {});
  const Stop stop = queries.stopped != Stop::none ? queries.stopped : result.stopped;
  if (stop == Stop::none) return;
  queries.lineage = {};
  const double spent = budget.seconds_spent();
  const double deadline = run_.options().timeout.value_or(std::numeric_limits<double>::infinity());
  if (stop == Stop::memory) {
    too_deep_ = depth_limit(run_.options());  // Beside the suspended run, a depth had less room.
    deepen(run_.options().timeout.value_or(spent), deadline, run_.options().interrupt);
  } else if (stop == Stop::interrupt) {
    deepen(spent, std::min(deadline, spent + max_seconds_after_interrupt), nullptr);
  }
  if (found_.empty()) return;
  merge_into(queries, result.probabilities);
  if (finished_ > 0) result.methods.push_back({"deepest finished depth", finished_ - 1});
  run_.end_stage("deepening");
}

/// Strides grow while depths stay cheap, and a depth that fails is followed by one half way back. `end` is in
/// seconds since the run began.
void Deepening::deepen(double run_seconds, double end, const std::atomic<bool>* interrupt) {
  if (!run_.has_tables()) return;
  Budget& budget = run_.context().budget;
  end = std::min(end, budget.seconds_spent() + total_share * run_seconds);
  Options options = run_.options();
  options.collapse = Collapse::fact;
  options.sample = false;
  options.interrupt = interrupt;
  options.on_progress = nullptr;
  unsigned skipped = finished_ == 0 ? 1 : 0;  // Depth 0 has only the given facts.
  double last_seconds = 0;
  while (finished_ < too_deep_ && (interrupt == nullptr || !*interrupt)) {
    const double start = budget.seconds_spent();
    if (start >= end) return;
    const unsigned depth = finished_ + std::min(skipped, (too_deep_ - finished_) / 2);
    budget.report({"deepening", depth});
    options.depth = depth;
    options.timeout = std::min(end - start, depth_share * run_seconds);
    if (!finishes(options)) {
      too_deep_ = depth;
      continue;
    }
    finished_ = depth + 1;
    const double seconds = budget.seconds_spent() - start;
    const bool is_steep = seconds >= steep_growth * std::exchange(last_seconds, seconds);
    skipped = depth < unskipped_depths ? 0 : is_steep ? skipped : 2 * skipped + 1;
  }
}

bool Deepening::finishes(const Options& options) try {
  Notes repeated_notes;
  Run shallow(run_, options, repeated_notes);
  // A depth that cuts nothing off would be the stopped run over again.
  if (!has_levels(shallow.prepare())) return false;
  GroundQueries queries = shallow.reason_in_full();
  shallow.free_model();
  const count::Result result = shallow.count(queries);
  keep(queries.table, result.probabilities);
  return result.stopped == Stop::none;
} catch (const Stopped&) {
  return false;
} catch (const Error&) {
  // A depth is refused where it gives no lower bound. Any other fault is for the run itself to meet.
  return false;
}

void Deepening::keep(const write::AnswerTable& table, std::span<const Probability> probabilities) {
  for (std::size_t position = 0; position < table.groups.size(); ++position) {
    const write::AnswerGroup& group = table.groups[position];
    if (position == found_.size()) {
      found_.push_back(
          {{.signature = group.signature, .negated = group.negated, .query_columns = group.query_columns},
           Relation(group.signature.arity)});
    }
    Found& found = found_[position];
    for (std::size_t i = 0; i < group.size; ++i) {
      const Row row = found.arguments.insert(group.arguments(i));
      found.lower_bounds.resize(found.arguments.size(), 0);
      found.lower_bounds[row] = std::max(found.lower_bounds[row], probabilities[group.first + i].lower);
    }
  }
}

void Deepening::merge_into(GroundQueries& queries, FlatArray<Probability>& probabilities) {
  write::AnswerTable& table = queries.table;
  if (table.groups.empty()) {
    for (Found& found : found_) table.groups.push_back(std::move(found.empty_group));
  }
  FlatArray<Probability> merged;
  assert(table.groups.size() == found_.size());
  for (std::size_t position = 0; position < found_.size(); ++position) {
    write::AnswerGroup& group = table.groups[position];
    Found& found = found_[position];
    std::vector<bool> is_listed(found.arguments.size());
    const std::size_t first = std::exchange(group.first, merged.size());
    Budget unlimited;
    for (std::size_t i = 0; i < group.size; ++i) {
      merged.push_back(probabilities[first + i]);
      const Row row = found.arguments.find(group.arguments(i), unlimited);
      if (row == no_row) continue;
      is_listed[row] = true;
      Probability& known = merged.back();
      if (known.kind != Kind::bounds) continue;
      known =
          Probability::between(std::clamp(found.lower_bounds[row], known.lower, known.upper), known.upper);
    }
    // A run that found every answer has left out only those that `best` or `above` rule out.
    for (Row row = 0; row < is_listed.size() && !queries.has_all_answers; ++row) {
      if (is_listed[row]) continue;
      group.cells.append(found.arguments.row(row));
      merged.push_back(Probability::between(found.lower_bounds[row], 1));
    }
    group.size = merged.size() - group.first;
  }
  probabilities = std::move(merged);
  queries.answers.resize(probabilities.size(), Literal::never());
}

}  // namespace maybelog
