// A join of three relations gives lineage of the form  OR over i of (condition_i AND (OR over j of d_ij)),
// where the d_ij of one j share coins across all i. No split applies to that. But once it is known which
// conditions hold, the inner ORs run together into one, which falls apart by j.
//
// The d-tree of that case has the same form whichever conditions hold. So it is recorded once, with a switch
// in place of each condition, and then evaluated for every setting of the switches, a vector of settings at a
// time. A switch is a coin of probability 0 or 1, so each of its uses can be a coin of its own, which ties
// nothing together. The constraint that each condition agrees with its switch gives a setting its weight.
#include "count/d_tree/switches.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "count/circuit/circuit.hpp"
#include "count/d_tree/d_tree.hpp"
#include "lineage/simplify/passes.hpp"
#include "lineage/structure.hpp"
#include "lineage/tape.hpp"

namespace maybelog::count {
namespace {

/// These many switches are set differently in the lanes of one vector. Fewer conditions are no work for the
/// d-tree.
constexpr std::size_t lane_switches = std::countr_zero(lane_count);
/// A billion settings take minutes.
constexpr std::size_t most_conditions = 30;
/// The circuit's values must stay in the cache.
constexpr std::size_t most_literals = 20'000;
constexpr std::uint64_t steps_per_unit_of_work = 6;
/// If the switches have done their job, the d-tree is about as large as the lineage.
constexpr std::uint64_t recording_work_per_literal = 100;
/// Sums are taken in runs of this length, so that rounding errors do not pile up.
constexpr std::uint64_t run_length = 1 << 12;

/// The outer OR, and the inner OR of each of its derivations, or `never` if that has none.
struct Nest {
  std::size_t condition_count() const { return inner.size() - std::ranges::count(inner, Literal::never()); }

  AtomId outer{};
  std::vector<Literal> inner;
};

Nest find_widest_nest(const Piece& piece) {
  const Lineage& lineage = piece.lineage;
  const std::vector<std::uint32_t> uses = count_uses(piece);
  const auto inner_size = [&](Literal literal) {
    return is_positive_atom(literal) && uses[node_of(literal)] == 1
               ? lineage.literals_of(literal.atom()).size()
               : 0;
  };
  Nest widest;
  Nest nest;
  for (std::size_t atom = 1; atom < lineage.atom_count(); ++atom) {
    nest.outer = id_at<AtomId>(atom);
    nest.inner.clear();
    for (const Derivation body : lineage.derivations(nest.outer)) {
      const Literal largest = std::ranges::max(body, {}, inner_size);
      nest.inner.push_back(body.size() > 1 && inner_size(largest) > 0 ? largest : Literal::never());
    }
    if (nest.condition_count() > widest.condition_count()) widest = nest;
  }
  return widest;
}

/// The piece with switches for conditions. The tape gets two inputs for each: "on", then "off".
Piece with_switches(const Piece& piece, const Nest& nest, Tape& tape) {
  const Lineage& lineage = piece.lineage;
  Piece result{{}, piece.chances, piece.choices, piece.roots};
  result.lineage.probabilities.append(lineage.probabilities);
  result.lineage.choices.append(lineage.choices);

  std::vector<std::pair<std::vector<Literal>, Chance>> conditions;
  std::vector<Literal> body;
  const auto add_spread = [&](Derivation outer, Literal inner) {
    auto& [condition, setting] = conditions.emplace_back();
    std::ranges::remove_copy(outer, std::back_inserter(condition), inner);
    setting = {tape.add_input(0.5), tape.add_input(0.5)};
    for (const Derivation derivation : lineage.derivations(inner.atom())) {
      body.assign(derivation.begin(), derivation.end());
      body.emplace_back(result.add_coin(setting));
      result.lineage.add_derivation(body);
    }
  };
  for (std::uint32_t atom = 1; atom < lineage.atom_count(); ++atom) {
    const bool is_inner = std::ranges::count(nest.inner, Literal(AtomId{atom})) > 0;
    std::size_t position = 0;
    for (const Derivation derivation : lineage.derivations(is_inner ? AtomId{0} : AtomId{atom})) {
      const Literal inner = AtomId{atom} == nest.outer ? nest.inner[position++] : Literal::never();
      if (inner == Literal::never()) {
        result.lineage.add_derivation(derivation);
      } else {
        add_spread(derivation, inner);
      }
    }
    result.lineage.end_atom();
  }

  std::vector<Literal> agreements{piece.given};
  for (const auto& [condition, setting] : conditions) {
    result.lineage.add_derivation(condition);
    const Literal holds(result.lineage.end_atom());
    const Literal is_on(result.add_coin(setting));
    result.lineage.add_derivation(std::array{holds, is_on});
    result.lineage.add_derivation(std::array{!holds, !is_on});
    agreements.emplace_back(result.lineage.end_atom());
  }
  result.lineage.add_derivation(agreements);
  result.given = Literal(result.lineage.end_atom());
  return result;
}

/// Nothing if the piece does not fall apart even with switches.
std::optional<Circuit> record(const Nest& nest, Attempt& attempt) {
  Tape tape;
  Budget& budget = attempt.work.budget();
  const Piece piece = fold(with_switches(attempt.piece, nest, tape), budget);
  Attempt inner{
      piece, attempt.settings, Work(recording_work_per_literal * piece.size(), budget), {Finding()}};
  try {
    count_by_d_tree(inner);
  } catch (const OutOfWork&) {
    return std::nullopt;
  }
  if (inner.findings[0].probability.kind != Kind::exact) return std::nullopt;
  return Circuit(tape, {&inner.findings[0].joint, 1}, true);
}

void set_switches(std::span<Lanes> inputs, std::size_t first, std::size_t end, std::uint64_t block) {
  for (std::size_t index = first; index < end; ++index) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      inputs[2 * index].lanes[lane] = static_cast<double>((block * lane_count + lane) >> index & 1);
    }
    inputs[2 * index + 1].lanes = 1 - inputs[2 * index].lanes;
  }
}

/// The sums of the circuit's `yes` and `no` over all settings.
std::array<double, 2> sum_settings(const Circuit& circuit, std::size_t switches, Work& work) {
  std::vector<Lanes> values(circuit.value_count());
  circuit.load_constants(values);
  set_switches(values, 0, switches, 0);
  std::array<double, 2> sums{};
  const std::uint64_t blocks = std::uint64_t{1} << (switches - lane_switches);
  for (std::uint64_t start = 0; start < blocks; start += run_length) {
    Lanes yes{};
    Lanes no{};
    for (std::uint64_t block = start; block < std::min(blocks, start + run_length); ++block) {
      work.spend(circuit.size() / steps_per_unit_of_work);
      if (block > 0) set_switches(values, lane_switches, lane_switches + std::countr_zero(block) + 1, block);
      const Circuit::LaneOutput output = circuit.evaluate_lanes(values);
      yes.lanes += output.yes.lanes;
      no.lanes += output.no.lanes;
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      sums = {sums[0] + yes.lanes[lane], sums[1] + no.lanes[lane]};
  }
  return sums;
}

}  // namespace

void count_by_switches(Attempt& attempt) {
  const Piece& piece = attempt.piece;
  if (Tape::is_recording() || piece.roots.size() != 1 || piece.size() > most_literals ||
      has_cycle(piece.lineage))
    return attempt.decline();
  const Nest nest = find_widest_nest(piece);
  const std::size_t switches = nest.condition_count();
  if (switches < lane_switches || switches > most_conditions) return attempt.decline();
  const auto cost = [&](std::uint64_t steps) {
    return steps / steps_per_unit_of_work << (switches - lane_switches);
  };
  if (cost(piece.size()) > attempt.work.left()) return attempt.postpone(cost(piece.size()));

  const std::optional<Circuit> circuit = record(nest, attempt);
  if (!circuit) return attempt.decline();
  if (cost(circuit->size()) > attempt.work.left()) return attempt.postpone(cost(circuit->size()));
  const auto [yes, no] = sum_settings(*circuit, switches, attempt.work);
  if (std::min(yes, no) < Circuit::least_accurate) return attempt.decline();
  attempt.settle(0, {Number(yes), Number(no)});
}

}  // namespace maybelog::count
