// An example's likelihood is the probability that all its sightings hold. Each parameter, and each "none of
// them" too, is an input of its own, so the circuit never subtracts. The gradient of its logarithm, times the
// input, is then the expected count that EM needs, and counts only the coins that the circuit looks at.
//
// Examples can share a circuit: a sighting becomes "it holds, or was not seen", where being seen is a coin
// whose probability is 0 or 1 in each lane. That is far faster if the model is narrow, and hopeless if only
// the observations make it so. So sharing is tried for all examples, then for those that observe the same
// atoms, each time for about the work that separate circuits would take.
#include "count/circuit/likelihood.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "base/id_map.hpp"
#include "count/schedule/solve.hpp"
#include "lineage/tape.hpp"

namespace maybelog::count {
namespace {

/// Fewer examples would not repay a failed attempt to share.
constexpr std::size_t least_shared = 4;
/// What compiling a circuit costs, in steps for each of the few dozen passes that learning takes.
constexpr std::size_t steps_to_compile = 400;
constexpr std::size_t steps_to_compile_literal = 4;
/// The units of work in which a method records one step, at most.
constexpr double work_per_step = 25;
/// About half a millisecond.
constexpr std::size_t steps_per_part = 100'000;

std::size_t blocks_for(std::size_t examples) {
  return (examples + lane_count - 1) / lane_count;
}

}  // namespace

Likelihood::Likelihood(Lineage& lineage, std::span<const Literal> answers, std::span<const Literal> evidence,
                       const Parameters& parameters, std::span<const Example> examples, Budget& budget,
                       Workers& workers)
    : lineage_(lineage),
      evidence_(evidence.begin(), evidence.end()),
      first_sighting_coin_(lineage_.coin_count()),
      parameters_(parameters),
      examples_(examples),
      budget_(budget),
      workers_(workers),
      scratches_(workers.size()) {
  for (const Literal answer : answers) {
    for (const Literal seen : {!answer, answer}) {
      lineage.add_derivation(std::array{!seen, Literal(lineage.add_coin(0.5))});
      holds_.push_back(seen);
      holds_if_seen_.push_back(!Literal(lineage.end_atom()));
    }
  }
  Group all(examples.size());
  std::iota(all.begin(), all.end(), 0);
  std::vector<Group> left = share_circuits({all});
  if (std::vector<Group> patterns = split_by_pattern(left); patterns.size() > 1)
    left = share_circuits(std::move(patterns));

  Group alone;
  for (const Group& group : left) alone.insert(alone.end(), group.begin(), group.end());
  const std::size_t shared = batches_.size();
  batches_.resize(shared + alone.size());
  workers.for_each(alone.size(), [&](std::size_t index, unsigned /*worker*/) {
    budget.report({"compiling examples", index, alone.size()});
    batches_[shared + index] = compile({alone[index]}, std::nullopt);
  });

  for (const Batch& batch : batches_) {
    const std::size_t blocks = blocks_for(batch.examples.size());
    const std::size_t stride = 1 + steps_per_part / batch.circuit->value_count();
    for (std::size_t first = 0; first < blocks; first += stride)
      parts_.push_back({&batch, first, std::min(blocks, first + stride)});
    steps_ += blocks * batch.circuit->value_count();
  }
}

/// Returns the groups that got no circuit.
std::vector<Likelihood::Group> Likelihood::share_circuits(std::vector<Group> groups) {
  std::vector<std::optional<Batch>> compiled(groups.size());
  workers_.for_each(groups.size(), [&](std::size_t index, unsigned /*worker*/) {
    budget_.report({"compiling patterns", index, groups.size()});
    compiled[index] = compile_shared(groups[index]);
  });
  std::vector<Group> left;
  for (std::size_t index = 0; index < groups.size(); ++index) {
    if (compiled[index]) {
      batches_.push_back(std::move(*compiled[index]));
    } else {
      left.push_back(std::move(groups[index]));
    }
  }
  return left;
}

std::optional<Likelihood::Batch> Likelihood::compile_shared(const Group& group) const {
  if (group.size() < least_shared) return std::nullopt;
  const auto size_of = [&](std::uint32_t example) { return examples_[example].sightings.size(); };
  const Batch one = compile({std::ranges::max(group, {}, size_of)}, std::nullopt);
  const std::size_t alone =
      one.circuit->size() + steps_to_compile + steps_to_compile_literal * one.piece_size;
  const std::size_t most = alone * group.size() / blocks_for(group.size());
  Batch all = compile(group, work_per_step * static_cast<double>(most));
  if (!all.circuit || all.circuit->size() > most) return std::nullopt;
  return all;
}

std::vector<Likelihood::Group> Likelihood::split_by_pattern(const std::vector<Group>& groups) const {
  std::map<std::vector<std::uint32_t>, Group> by_atoms;
  Pacer pacer(budget_);
  for (const Group& group : groups) {
    for (const std::uint32_t example : group) {
      std::vector<std::uint32_t> atoms = examples_[example].sightings;
      pacer.step(atoms.size());
      for (std::uint32_t& atom : atoms) atom /= 2;
      by_atoms[std::move(atoms)].push_back(example);
    }
  }
  std::vector<Group> patterns;
  patterns.reserve(by_atoms.size());
  for (auto& entry : by_atoms) patterns.push_back(std::move(entry.second));
  return patterns;
}

/// The batch has no circuit if the patience ran out.
Likelihood::Batch Likelihood::compile(Group group, std::optional<double> patience) const {
  budget_.check();
  std::map<std::uint32_t, std::size_t> times_seen;
  for (const std::uint32_t example : group) {
    for (const std::uint32_t sighting : examples_[example].sightings) ++times_seen[sighting];
  }
  std::vector<Literal> roots = evidence_;
  for (const auto& [sighting, times] : times_seen)
    roots.push_back(times == group.size() ? holds_[sighting] : holds_if_seen_[sighting]);

  std::vector<CoinId> sources;  // By coin of the piece, which are weighed in their order
  const auto weigh = [&](CoinId coin) { return Number(lineage_.probability(sources.emplace_back(coin))); };
  Piece piece = slice(lineage_, roots, weigh, budget_);
  piece.lineage.add_derivation(piece.roots);
  piece.roots = {Literal(piece.lineage.end_atom())};

  Tape tape;
  Batch batch{.examples = std::move(group), .piece_size = piece.size()};
  record_chances(piece, sources, tape, batch);
  Outcome outcome;
  Workers this_thread(1);  // The tape is this thread's alone.
  solve(std::move(piece), 0, {Aim::recorded, {.patience = patience}, {&outcome, 1}, budget_, this_thread});
  if (!outcome.method) return batch;
  batch.circuit.emplace(tape, std::span(&outcome.finding.joint, 1), false);
  note_sightings(batch);
  return batch;
}

/// Makes the chances of the piece's coins inputs of the tape, or sums of those.
void Likelihood::record_chances(Piece& piece, std::span<const CoinId> sources, Tape& tape,
                                Batch& batch) const {
  assert(sources.size() == piece.chances.size());
  IdMap positions;
  std::vector<Number> inputs;
  const auto input_for = [&](std::uint32_t parameter) {
    std::uint32_t& position = positions[parameter];
    if (position == IdMap::none) {
      position = inputs.size();
      batch.parameters.push_back({tape.input_count(), parameter});
      inputs.push_back(tape.add_input(parameters_.values[parameter]));
    }
    return inputs[position];
  };
  std::vector<bool> is_met;
  for (std::uint32_t first = 0, size = 1; first < sources.size(); first += size) {
    const std::uint32_t source = index_of(sources[first]);
    assert(piece.lineage.probability(CoinId{first}) == lineage_.probability(sources[first]));
    const ChoiceId choice = piece.lineage.choice(CoinId{first});
    size = choice == ChoiceId::none ? 1 : piece.choices[index_of(choice)].size;
    if (source >= first_sighting_coin_) {
      batch.sightings.push_back({tape.input_count(), source - first_sighting_coin_});
      piece.chances[first] = Chance::of(tape.add_input(0.5));
      continue;
    }
    if (parameters_.of_coin[source] == Parameters::none) continue;
    const auto run = std::ranges::upper_bound(parameters_.starts, parameters_.of_coin[source]) - 1;
    is_met.assign(run[1] - run[0], false);
    for (std::uint32_t coin = first; coin < first + size; ++coin) {
      const std::uint32_t parameter = parameters_.of_coin[index_of(sources[coin])];
      piece.chances[coin].yes = input_for(parameter);
      is_met[parameter - run[0]] = true;
    }
    Number rest;
    for (std::uint32_t offset = 0; offset < is_met.size(); ++offset) {
      if (!is_met[offset]) rest += input_for(run[0] + offset);
    }
    if (choice != ChoiceId::none) piece.choices[index_of(choice)].rest = rest;
    complete_chances({&piece.chances[first], size}, rest);
  }
}

void Likelihood::note_sightings(Batch& batch) const {
  IdMap columns;
  for (std::uint32_t column = 0; column < batch.sightings.size(); ++column)
    columns[batch.sightings[column].source] = column;
  batch.seen.resize(blocks_for(batch.examples.size()) * batch.sightings.size());
  for (std::size_t row = 0; row < batch.examples.size(); ++row) {
    for (const std::uint32_t sighting : examples_[batch.examples[row]].sightings) {
      if (const std::uint32_t column = columns.find(sighting); column != IdMap::none)
        batch.seen[row / lane_count * batch.sightings.size() + column] |= 1U << row % lane_count;
    }
  }
}

Likelihood::Expectation Likelihood::expect(std::span<const double> values) {
  std::vector<Expectation> found(parts_.size());
  workers_.for_each(parts_.size(), steps_, [&](std::size_t part, unsigned worker) {
    budget_.check();
    found[part] = expect(parts_[part], values, scratches_[worker]);
  });
  Expectation sum{.counts = std::vector<double>(values.size())};
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    const auto& [log_likelihood, counts, impossible] = found[part];
    sum.log_likelihood += log_likelihood;
    for (std::size_t at = 0; at < counts.size(); ++at)
      sum.counts[parts_[part].batch->parameters[at].source] += counts[at];
    if (impossible) sum.impossible = std::min(*impossible, sum.impossible.value_or(*impossible));
  }
  return sum;
}

/// Its counts are by the batch's parameters.
Likelihood::Expectation Likelihood::expect(const Part& part, std::span<const double> values,
                                           Scratch& scratch) const {
  const Batch& batch = *part.batch;
  const Circuit& circuit = *batch.circuit;
  scratch.values.resize(circuit.value_count());
  scratch.adjoints.resize(circuit.value_count());
  scratch.counts.assign(batch.parameters.size(), Lanes{});
  circuit.load_constants(scratch.values);
  for (const Input input : batch.parameters)
    scratch.values[input.position].lanes = Lanes::Vector{} + values[input.source];

  Expectation result;
  for (std::size_t block = part.first_block; block < part.end_block; ++block) {
    const std::uint8_t* seen = batch.seen.data() + block * batch.sightings.size();
    for (const Input input : batch.sightings) {
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        scratch.values[input.position].lanes[lane] = *seen >> lane & 1;
      ++seen;
    }
    const std::span<const std::uint32_t> rows =
        std::span(batch.examples)
            .subspan(block * lane_count, std::min(lane_count, batch.examples.size() - block * lane_count));
    Lanes repeats{};
    for (std::size_t lane = 0; lane < rows.size(); ++lane)
      repeats.lanes[lane] = examples_[rows[lane]].repeats;
    const Lanes logarithms = circuit.differentiate_logarithm(scratch.values, repeats, scratch.adjoints);
    for (std::size_t lane = 0; lane < rows.size(); ++lane) {
      result.log_likelihood += repeats.lanes[lane] * logarithms.lanes[lane];
      if (std::isinf(logarithms.lanes[lane]) && !result.impossible) result.impossible = rows[lane];
    }
    for (std::size_t at = 0; at < batch.parameters.size(); ++at)
      scratch.counts[at].lanes += scratch.adjoints[batch.parameters[at].position].lanes;
  }
  for (const Lanes& counts : scratch.counts) {
    double& sum = result.counts.emplace_back();
    for (std::size_t lane = 0; lane < lane_count; ++lane) sum += counts.lanes[lane];
  }
  return result;
}

}  // namespace maybelog::count
