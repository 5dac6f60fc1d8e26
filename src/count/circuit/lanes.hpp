// The inner loops of a circuit: each step on eight rows at once, with the widest vectors that the processor
// has. Every version does the same operations in the same order, so results are the same on every machine.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace maybelog::count {

constexpr std::size_t lane_count = 8;

struct alignas(lane_count * sizeof(double)) Lanes {
  using Vector = double __attribute__((vector_size(lane_count * sizeof(double))));

  Vector lanes;
};

/// `a * b + c * d`, over positions among the values. That is one branch of a count, and with the constants
/// 0 and 1 it is any sum or product too, so the loop has no jump to mispredict.
struct CircuitStep {
  bool is_rest() const { return terms != 0; }

  std::uint32_t a;
  std::uint32_t b;
  std::uint32_t c;
  std::uint32_t d;
  /// If not 0, the step is instead `1 - a`, where `a` is a sum of so many probabilities.
  std::uint32_t terms = 0;
};

/// The results of `steps` are the last of `values`.
void run_forwards(std::span<const CircuitStep> steps, std::span<Lanes> values);
/// Passes the adjoint of each step's result on to its operands.
void run_backwards(std::span<const CircuitStep> steps, std::span<const Lanes> values,
                   std::span<Lanes> adjoints);

}  // namespace maybelog::count
