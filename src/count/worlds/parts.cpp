#include "count/worlds/parts.hpp"

#include <cassert>
#include <cmath>
#include <new>
#include <numbers>
#include <numeric>

#include "lineage/regions.hpp"

namespace maybelog::count::worlds {
namespace {

/// For each literal: a few passes over a part.
constexpr double first_turn = 16;
constexpr double turn_growth = 4;
constexpr double longest_turn = 1e18;

Part cut(const Lineage& lineage, std::span<const Literal> roots, Budget& budget) {
  Part part;
  // A slice weighs its coins in their order.
  const auto weigh = [&](CoinId coin) {
    return Number(lineage.probability(part.origins.emplace_back(coin)));
  };
  part.piece = slice(lineage, roots, weigh, budget);
  assert(part.origins.size() == part.piece.chances.size());
  return part;
}

}  // namespace

Lineage copy_of(const Lineage& lineage) {
  Lineage copy;
  copy.probabilities.append(lineage.probabilities);
  copy.choices.append(lineage.choices);
  copy.starts.clear();
  copy.starts.append(lineage.starts);
  copy.literals.append(lineage.literals);
  return copy;
}

std::vector<Literal> roots_of(const Question& question) {
  std::vector<Literal> roots(question.answers.begin(), question.answers.end());
  roots.insert(roots.end(), question.evidence.begin(), question.evidence.end());
  return roots;
}

std::vector<Part> split(const Question& question, Budget& budget) {
  const std::vector<Literal> roots = roots_of(question);
  Part whole = cut(question.lineage, roots, budget);
  const Regions regions(whole.piece, whole.piece.roots);
  std::vector<std::vector<std::size_t>> positions(regions.size());
  for (std::size_t position = 0; position < roots.size(); ++position)
    positions[regions.of_position(position)].push_back(position);

  std::vector<Part> parts;
  if (positions.size() == 1) parts.push_back(std::move(whole));
  for (std::size_t region = 0; region < positions.size(); ++region) {
    budget.check();
    if (positions.size() > 1) {
      std::vector<Literal> own;
      for (const std::size_t position : positions[region]) own.push_back(roots[position]);
      parts.push_back(cut(question.lineage, own, budget));
    }
    Part& part = parts.back();
    part.answers = std::move(positions[region]);
    std::erase_if(part.answers, [&](std::size_t position) { return position >= question.answers.size(); });
    part.piece.lineage.add_derivation(std::span(part.piece.roots).subspan(part.answers.size()));
    part.piece.given = Literal(part.piece.lineage.end_atom());
    part.piece.roots.resize(part.answers.size());
  }
  return parts;
}

void blame(const Question& question, Budget& budget, Workers& workers) {
  count({question.lineage, {}, question.evidence}, {}, budget, workers);
  ImpossibleEvidence failure;
  failure.culprits.resize(question.evidence.size());
  std::iota(failure.culprits.begin(), failure.culprits.end(), 0);
  throw ImpossibleEvidence(std::move(failure));
}

Stop take_turns(std::size_t part_count, const std::function<bool(std::size_t, double)>& advance) {
  std::vector<std::size_t> open(part_count);
  std::iota(open.begin(), open.end(), 0);
  try {
    for (double turn = first_turn; !open.empty(); turn = std::min(turn * turn_growth, longest_turn))
      std::erase_if(open, [&](std::size_t part) { return advance(part, turn); });
  } catch (const Stopped& stopped) {
    return stopped.reason;
  } catch (const std::bad_alloc&) {
    return Stop::memory;
  }
  return Stop::none;
}

bool within(double allowed, Budget& budget, const std::function<bool(Work&)>& step) {
  Work work(static_cast<std::uint64_t>(std::min(allowed, longest_turn)), budget);
  try {
    return step(work);
  } catch (const OutOfWork&) {
    return false;
  }
}

double log_of(Number number) {
  constexpr int bits_per_step = 512;
  const Number step = Number::scaled(1, bits_per_step);
  double bits = 0;
  for (; !number.is_zero() && number < step.reciprocal(); bits += bits_per_step) number *= step;
  return std::log(number.to_double()) - bits * std::numbers::ln2;
}

}  // namespace maybelog::count::worlds
