#include "count/approximate/worlds.hpp"

#include <algorithm>
#include <cmath>

#include "base/vectors.hpp"
#include "count/random.hpp"

namespace maybelog::count::approximate {
namespace {

using Node = Nnf::Node;

/// About a dozen random vectors decide all lanes.
constexpr std::uint64_t toss_work = 3;

bool is_empty(const Lanes& lanes) {
  std::uint64_t bits = 0;
  for (unsigned word = 0; word < Lanes::word_count; ++word) bits |= lanes.words[word];
  return bits == 0;
}

std::uint64_t threshold_of(double probability) {
  return probability < 1 ? static_cast<std::uint64_t>(std::ldexp(probability, 64)) : ~std::uint64_t{0};
}

}  // namespace

Worlds::Worlds(const Nnf& nnf, std::uint64_t seed, bool records_firsts, Work& work)
    : nnf_(nnf), work_(work), thresholds_(nnf.input_count()), variables_(nnf.input_count()) {
  const std::size_t first_count = records_firsts ? nnf.term_count() : 0;
  work.budget().check_room((nnf.node_count() + first_count) * sizeof(Lanes));
  values_.resize(nnf.node_count());
  is_stale_.resize(nnf.node_count());
  firsts_.resize(first_count);

  Random random(seed);
  for (Lanes& state : generator_) {
    for (unsigned word = 0; word < Lanes::word_count; ++word) state.words[word] = random.next();
  }
  for (std::uint32_t number = 0; number < nnf.variables.size(); ++number) {
    const Nnf::Variable& variable = nnf.variables[number];
    double total = variable.rest;
    for (Node input = variable.end; input-- > variable.first;) {
      total += nnf.probabilities[input];
      thresholds_[input] = total > 0 ? threshold_of(nnf.probabilities[input] / total) : 0;
      variables_[input] = number;
    }
  }
}

// A xoshiro256++ generator in each word.
void Worlds::next_random(Lanes& bits) {
  auto& [first, second, third, fourth] = generator_;
  bits.words = first.words + fourth.words;
  bits.words = (bits.words << 23 | bits.words >> 41) + first.words;
  const auto shifted = second.words << 17;
  third.words ^= first.words;
  fourth.words ^= second.words;
  second.words ^= third.words;
  first.words ^= fourth.words;
  third.words ^= shifted;
  fourth.words = fourth.words << 45 | fourth.words >> 19;
}

// Compares a uniform number in each remaining lane with the threshold, from the top bit down. Each bit
// decides half of the lanes that are still level.
void Worlds::toss(std::uint64_t threshold, Lanes& remaining, Lanes& heads) {
  constexpr int bits_between_tests = 4;
  Lanes level = remaining;
  Lanes below;
  for (Lanes bits; threshold != 0 && !is_empty(level);) {
    for (int bit = 0; bit < bits_between_tests; ++bit, threshold <<= 1) {
      const std::uint64_t digit = -(threshold >> 63);
      next_random(bits);
      below.words |= level.words & bits.words & digit;
      level.words &= ~bits.words;
    }
  }
  heads = below;
  remaining.words &= ~below.words;
}

void Worlds::draw() {
  work_.spend(toss_work * nnf_.input_count());
  run_with_widest_vectors([&] {
    for (const Nnf::Variable& variable : nnf_.variables) {
      Lanes remaining{~Lanes().words};
      for (Node input = variable.first; input < variable.end; ++input)
        toss(thresholds_[input], remaining, values_[input]);
    }
  });
}

void Worlds::force(Node input, unsigned lane) {
  const Nnf::Variable& variable = nnf_.variables[variables_[input]];
  for (Node other = variable.first; other < variable.end; ++other) values_[other].remove(lane);
  values_[input].add(lane);
}

// Says whether the gate gained a world.
bool Worlds::update(Node gate) {
  Lanes value = values_[gate];
  for (Nnf::Term term = nnf_.first_term(gate); term < nnf_.end_term(gate); ++term) {
    Lanes gained{~value.words};
    for (const Node factor : nnf_.factors(term)) gained.words &= values_[factor].words;
    value.words |= gained.words;
    if (!firsts_.empty()) firsts_[term].words |= gained.words;
  }
  const Lanes change{value.words ^ values_[gate].words};
  values_[gate] = value;
  return !is_empty(change);
}

// Passes go in both directions by turns, so that a long chain takes few whichever way it is numbered.
void Worlds::evaluate_cycles(const Nnf::Block& block) {
  std::fill(is_stale_.begin() + block.first, is_stale_.begin() + block.end, 1);
  for (bool forwards = true, changed = true; std::exchange(changed, false); forwards = !forwards) {
    std::uint64_t terms = 0;
    for (Node step = 0; step < block.end - block.first; ++step) {
      const Node gate = forwards ? block.first + step : block.end - 1 - step;
      if (std::exchange(is_stale_[gate], 0) == 0) continue;
      terms += nnf_.end_term(gate) - nnf_.first_term(gate);
      if (!update(gate)) continue;
      for (const Nnf::Term term : nnf_.users.targets(gate)) is_stale_[nnf_.heads[term]] = 1;
      changed = true;
    }
    work_.spend(terms / 2 + (block.end - block.first) / 8);
  }
}

void Worlds::evaluate() {
  work_.spend(nnf_.size / 4 + 1);
  run_with_widest_vectors([&] {
    std::fill(values_.begin() + nnf_.input_count(), values_.end(), Lanes());
    std::fill(firsts_.begin(), firsts_.end(), Lanes());
    for (const Nnf::Block& block : nnf_.blocks) {
      if (block.is_cyclic) evaluate_cycles(block);
      for (Node gate = block.first; !block.is_cyclic && gate < block.end; ++gate) {
        update(gate);
        if (nnf_.is_negation[gate] != 0) values_[gate].words = ~values_[gate].words;
      }
    }
  });
}

}  // namespace maybelog::count::approximate
