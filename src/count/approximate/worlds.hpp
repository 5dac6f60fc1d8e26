// Draws and evaluates hundreds of worlds at once: a node's value is a vector with a bit for each.
// The worlds depend on the seed alone, whichever instructions the processor has.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "count/approximate/nnf.hpp"

namespace maybelog::count::approximate {

/// A set of the worlds in a batch.
struct alignas(64) Lanes {
  static constexpr unsigned count = 512;
  static constexpr unsigned word_count = count / 64;

  bool has(unsigned lane) const { return (words[lane / 64] >> lane % 64 & 1) != 0; }
  void add(unsigned lane) { words[lane / 64] |= std::uint64_t{1} << lane % 64; }
  void remove(unsigned lane) { words[lane / 64] &= ~(std::uint64_t{1} << lane % 64); }
  unsigned size() const { return shared_with(*this); }
  unsigned shared_with(const Lanes& other) const {
    unsigned total = 0;
    for (unsigned word = 0; word < word_count; ++word)
      total += std::popcount(words[word] & other.words[word]);
    return total;
  }

  std::uint64_t __attribute__((vector_size(count / 8))) words{};
};

class Worlds {
 public:
  /// `records_firsts` makes `firsts` available.
  Worlds(const Nnf& nnf, std::uint64_t seed, bool records_firsts, Work& work);

  /// Draws the inputs of a new batch.
  void draw();
  /// Changes one world, so that the input holds there and the others of its variable do not.
  void force(Nnf::Node input, unsigned lane);
  /// Derives the gates from the inputs.
  void evaluate();

  const Lanes& holding(Nnf::Node node) const { return values_[node]; }
  /// The worlds in which this term was the first to derive its head. That depends on the world alone, and
  /// picks out one proof of each gate that holds.
  const Lanes& firsts(Nnf::Term term) const { return firsts_[term]; }

 private:
  void next_random(Lanes& bits);
  void toss(std::uint64_t threshold, Lanes& remaining, Lanes& heads);
  bool update(Nnf::Node gate);
  void evaluate_cycles(const Nnf::Block& block);

  const Nnf& nnf_;
  Work& work_;
  std::array<Lanes, 4> generator_;
  std::vector<std::uint64_t> thresholds_;  ///< By input: 2^64 times its probability if earlier ones fail
  std::vector<std::uint32_t> variables_;   ///< By input
  std::vector<Lanes> values_;              ///< By node
  std::vector<std::uint8_t> is_stale_;     ///< By node
  std::vector<Lanes> firsts_;
};

}  // namespace maybelog::count::approximate
