#include "count/circuit/lanes.hpp"

#include "base/vectors.hpp"
#include "lineage/tape.hpp"

namespace maybelog::count {
namespace {

using Vector = Lanes::Vector;

void forwards(std::span<const CircuitStep> steps, std::span<Lanes> values) {
  Lanes* result = values.data() + values.size() - steps.size();
  for (const CircuitStep& step : steps) {
    if (step.is_rest()) {
      const Vector rest = 1 - values[step.a].lanes;
      const double rounding = rounding_of_sum(step.terms);
      result->lanes = rest * rest > rounding * rounding ? rest : Vector{};
    } else {
      result->lanes =
          values[step.a].lanes * values[step.b].lanes + values[step.c].lanes * values[step.d].lanes;
    }
    ++result;
  }
}

void backwards(std::span<const CircuitStep> steps, std::span<const Lanes> values, std::span<Lanes> adjoints) {
  const std::size_t first = values.size() - steps.size();
  for (std::size_t index = steps.size(); index-- > 0;) {
    const CircuitStep& step = steps[index];
    const Vector adjoint = adjoints[first + index].lanes;
    if (step.is_rest()) {
      adjoints[step.a].lanes -= adjoint;
      continue;
    }
    adjoints[step.a].lanes += adjoint * values[step.b].lanes;
    adjoints[step.b].lanes += adjoint * values[step.a].lanes;
    adjoints[step.c].lanes += adjoint * values[step.d].lanes;
    adjoints[step.d].lanes += adjoint * values[step.c].lanes;
  }
}

}  // namespace

void run_forwards(std::span<const CircuitStep> steps, std::span<Lanes> values) {
  run_with_widest_vectors([&] { forwards(steps, values); });
}

void run_backwards(std::span<const CircuitStep> steps, std::span<const Lanes> values,
                   std::span<Lanes> adjoints) {
  run_with_widest_vectors([&] { backwards(steps, values, adjoints); });
}

}  // namespace maybelog::count
