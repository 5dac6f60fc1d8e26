// A run whose counting is shared between a client and its workers. Both count as a local run does, but give
// up on an answer when their patience ends, and keep the bounds reached.
#include <algorithm>

#include "count/first_proofs.hpp"
#include "count/method.hpp"
#include "engine/anytime/deepening.hpp"
#include "engine/internals.hpp"
#include "engine/run.hpp"
#include "wire/counting.hpp"
#include "wire/parcels.hpp"

namespace maybelog {
namespace {

/// A few milliseconds for the methods with the largest shares, which is what a message costs.
constexpr double client_patience = 2.5e4;

void improve(Probability& known, const Probability& found) {
  if (found.kind != Kind::bounds) {
    known = found;
    return;
  }
  const double lower = std::clamp(found.lower, known.lower, known.upper);
  known = Probability::between(lower, std::clamp(found.upper, lower, known.upper));
}

}  // namespace

struct SpreadQuery::State {
  State(Inputs inputs, const Options& options) : run(std::move(inputs), options) {}

  bool is_open(std::size_t answer) const {
    return !count::is_precise(result.probabilities[answer], run.counting);
  }

  /// After a stop in reasoning there is no time left to send anything, so all is counted here.
  void count_easy_answers() {
    Deepening deepening(run);
    queries = run.reason_and_free();
    if (queries.stopped == Stop::none) run.counting.patience = client_patience;
    result = run.count(queries);
    deepening.improve(queries, result);
  }

  void cut(std::size_t batch_count) {
    std::vector<Literal> literals;
    for (std::size_t answer = 0; answer < queries.answers.size(); ++answer) {
      if (!is_open(answer)) continue;
      sent.push_back(answer);
      literals.push_back(queries.answers[answer]);
    }
    if (sent.empty()) return;
    shipment = wire::cut_into_parcels({queries.lineage, literals, queries.evidence}, batch_count,
                                      run.context().budget);
    for (wire::Shipment::Batch& batch : shipment.batches)
      batches.push_back({batch.parcel, std::move(batch.answers)});
    result.methods.push_back({"answers sent to workers", sent.size()});
  }

  Run run;
  GroundQueries queries;
  count::Result result;
  std::vector<std::size_t> sent;  ///< The position among all answers of each one in the shipment
  wire::Shipment shipment;
  std::vector<Batch> batches;
};

SpreadQuery::SpreadQuery(Program& program, std::optional<std::string_view> query, const Options& options,
                         std::size_t batch_count)
    : state_(
          std::make_unique<State>(Internals::engine_of(program).inputs_to_answer(query, options), options)) {
  state_->count_easy_answers();
  if (state_->queries.stopped != Stop::none || state_->result.stopped != Stop::none) return;
  try {
    state_->cut(std::max<std::size_t>(batch_count, 1));
  } catch (const Stopped& stopped) {
    state_->result.stopped = stopped.reason;
  }
}

SpreadQuery::SpreadQuery(SpreadQuery&&) noexcept = default;
SpreadQuery::~SpreadQuery() = default;

const std::vector<std::string>& SpreadQuery::parcels() const {
  return state_->shipment.parcels;
}

const std::vector<SpreadQuery::Batch>& SpreadQuery::batches() const {
  return state_->batches;
}

std::vector<std::uint32_t> SpreadQuery::absorb(const Batch& batch, std::string_view result) {
  const count::Result found = wire::unpack_result(result);
  if (found.probabilities.size() != batch.answers.size()) throw Error("a worker has counted another batch");
  std::vector<std::uint32_t> open;
  for (std::size_t index = 0; index < batch.answers.size(); ++index) {
    const std::size_t answer =
        state_->sent[state_->shipment.answers.at(batch.parcel).at(batch.answers[index])];
    improve(state_->result.probabilities[answer], found.probabilities[index]);
    if (found.stopped != Stop::memory && state_->is_open(answer)) open.push_back(batch.answers[index]);
  }
  add_counts(state_->result.methods, found.methods);
  if (found.stopped == Stop::memory) state_->result.stopped = Stop::memory;
  return open;
}

Progress SpreadQuery::progress() const {
  const std::size_t total = state_->queries.answers.size();
  Progress progress{"counting", total, total, 0};
  for (const std::size_t answer : state_->sent) {
    if (!state_->is_open(answer)) continue;
    const Probability& known = state_->result.probabilities[answer];
    progress.gap = std::max(*progress.gap, known.upper - known.lower);
    --progress.done;
  }
  return progress;
}

Answers SpreadQuery::finish(Stop stop) {
  GroundQueries& queries = state_->queries;
  count::Result& result = state_->result;
  if (const Progress reached = progress(); reached.done < reached.total) {
    if (stop != Stop::none) result.stopped = stop;
    if (queries.evidence.empty())
      count::bound_by_first_proofs(queries.lineage, queries.answers, result.probabilities);
  }
  state_->run.end_stage("counting on workers");
  return state_->run.conclude(std::move(queries), std::move(result));
}

struct ParcelCounter::State : wire::Parcel {};

ParcelCounter::ParcelCounter(std::string_view parcel)
    : state_(std::make_shared<State>(State{wire::unpack_parcel(parcel)})) {}

std::string ParcelCounter::count(std::span<const std::uint32_t> answers, double patience,
                                 const Options& options) const {
  std::vector<Literal> literals;
  for (const std::uint32_t answer : answers) {
    if (answer >= state_->answers.size()) throw Error("a batch names an answer that its parcel lacks");
    literals.push_back(state_->answers[answer]);
  }
  count::Settings settings = settings_of(checked(options));
  settings.patience = patience * client_patience;
  Budget budget(options);
  Workers workers(options.threads);
  return wire::pack(count::count({state_->lineage, literals, state_->evidence}, settings, budget, workers));
}

}  // namespace maybelog
