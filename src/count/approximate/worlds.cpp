#include "count/approximate/worlds.hpp"

#include <algorithm>
#include <cmath>

#include "count/random.hpp"

namespace maybelog::count::approximate {
namespace {

using Node = Formula::Node;

/// About a dozen random vectors decide all lanes.
constexpr std::uint64_t toss_work = 3;

#ifdef __x86_64__
template <typename Loop>
[[gnu::target("avx512f"), gnu::flatten]] void run_with_avx512(Loop loop) {
  loop();
}
template <typename Loop>
[[gnu::target("avx2"), gnu::flatten]] void run_with_avx2(Loop loop) {
  loop();
}
#endif

/// Runs a copy of the loop that is compiled for the widest vectors of this processor.
template <typename Loop>
void run_widest(Loop loop) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx512f")) return run_with_avx512(loop);
  if (__builtin_cpu_supports("avx2")) return run_with_avx2(loop);
#endif
  loop();
}

bool is_empty(const Lanes& lanes) {
  std::uint64_t bits = 0;
  for (unsigned word = 0; word < Lanes::word_count; ++word) bits |= lanes.words[word];
  return bits == 0;
}

std::uint64_t threshold_of(double probability) {
  return probability < 1 ? static_cast<std::uint64_t>(std::ldexp(probability, 64)) : ~std::uint64_t{0};
}

}  // namespace

Worlds::Worlds(const Formula& formula, std::uint64_t seed, bool records_firsts, Work& work)
    : formula_(formula), work_(work), thresholds_(formula.input_count()), variables_(formula.input_count()) {
  const std::size_t first_count = records_firsts ? formula.term_count() : 0;
  work.budget().check_room((formula.node_count() + first_count) * sizeof(Lanes));
  values_.resize(formula.node_count());
  is_stale_.resize(formula.node_count());
  firsts_.resize(first_count);

  Random random(seed);
  for (Lanes& state : generator_) {
    for (unsigned word = 0; word < Lanes::word_count; ++word) state.words[word] = random.next();
  }
  for (std::uint32_t number = 0; number < formula.variables.size(); ++number) {
    const Formula::Variable& variable = formula.variables[number];
    double total = variable.rest;
    for (Node input = variable.end; input-- > variable.first;) {
      total += formula.probabilities[input];
      thresholds_[input] = total > 0 ? threshold_of(formula.probabilities[input] / total) : 0;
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
  work_.spend(toss_work * formula_.input_count());
  run_widest([&] {
    for (const Formula::Variable& variable : formula_.variables) {
      Lanes remaining{~Lanes().words};
      for (Node input = variable.first; input < variable.end; ++input)
        toss(thresholds_[input], remaining, values_[input]);
    }
  });
}

void Worlds::force(Node input, unsigned lane) {
  const Formula::Variable& variable = formula_.variables[variables_[input]];
  for (Node other = variable.first; other < variable.end; ++other) values_[other].remove(lane);
  values_[input].add(lane);
}

// Says whether the gate gained a world.
bool Worlds::update(Node gate) {
  Lanes value = values_[gate];
  for (Formula::Term term = formula_.first_term(gate); term < formula_.end_term(gate); ++term) {
    Lanes gained{~value.words};
    for (const Node factor : formula_.factors(term)) gained.words &= values_[factor].words;
    value.words |= gained.words;
    if (!firsts_.empty()) firsts_[term].words |= gained.words;
  }
  const Lanes change{value.words ^ values_[gate].words};
  values_[gate] = value;
  return !is_empty(change);
}

// Passes go in both directions by turns, so that a long chain takes few whichever way it is numbered.
void Worlds::evaluate_cycles(const Formula::Block& block) {
  std::fill(is_stale_.begin() + block.first, is_stale_.begin() + block.end, 1);
  for (bool forwards = true, changed = true; std::exchange(changed, false); forwards = !forwards) {
    std::uint64_t terms = 0;
    for (Node step = 0; step < block.end - block.first; ++step) {
      const Node gate = forwards ? block.first + step : block.end - 1 - step;
      if (std::exchange(is_stale_[gate], 0) == 0) continue;
      terms += formula_.end_term(gate) - formula_.first_term(gate);
      if (!update(gate)) continue;
      for (const Formula::Term term : formula_.users.targets(gate)) is_stale_[formula_.heads[term]] = 1;
      changed = true;
    }
    work_.spend(terms / 2 + (block.end - block.first) / 8);
  }
}

void Worlds::evaluate() {
  work_.spend(formula_.size / 4 + 1);
  run_widest([&] {
    std::fill(values_.begin() + formula_.input_count(), values_.end(), Lanes());
    std::fill(firsts_.begin(), firsts_.end(), Lanes());
    for (const Formula::Block& block : formula_.blocks) {
      if (block.is_cyclic) evaluate_cycles(block);
      for (Node gate = block.first; !block.is_cyclic && gate < block.end; ++gate) {
        update(gate);
        if (formula_.is_negation[gate] != 0) values_[gate].words = ~values_[gate].words;
      }
    }
  });
}

}  // namespace maybelog::count::approximate
