#include "count/lanes.hpp"

#include "lineage/tape.hpp"

namespace maybelog::count {
namespace {

using Vector = Lanes::Vector;

[[gnu::always_inline]] inline void forwards(std::span<const Step> steps, std::span<Lanes> values) {
  Lanes* result = values.data() + values.size() - steps.size();
  for (const Step& step : steps) {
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

[[gnu::always_inline]] inline void backwards(std::span<const Step> steps, std::span<const Lanes> values,
                                             std::span<Lanes> adjoints) {
  const std::size_t first = values.size() - steps.size();
  for (std::size_t index = steps.size(); index-- > 0;) {
    const Step& step = steps[index];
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

#if defined(__x86_64__)
template <auto loop, typename... Arguments>
[[gnu::target("avx512f")]] void with_avx512(Arguments... arguments) {
  loop(arguments...);
}

template <auto loop, typename... Arguments>
[[gnu::target("avx2")]] void with_avx2(Arguments... arguments) {
  loop(arguments...);
}
#endif

template <auto loop, typename... Arguments>
void with_widest_vectors(Arguments... arguments) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512f")) return with_avx512<loop>(arguments...);
  if (__builtin_cpu_supports("avx2")) return with_avx2<loop>(arguments...);
#endif
  loop(arguments...);
}

}  // namespace

void run_forwards(std::span<const Step> steps, std::span<Lanes> values) {
  with_widest_vectors<forwards>(steps, values);
}

void run_backwards(std::span<const Step> steps, std::span<const Lanes> values, std::span<Lanes> adjoints) {
  with_widest_vectors<backwards>(steps, values, adjoints);
}

}  // namespace maybelog::count
