#include "explain/influences.hpp"

#include <algorithm>
#include <cmath>

#include "count/circuit/compile.hpp"

namespace maybelog::explain {
namespace {

/// A derivative is a difference, so one that should be 0 can come out as this share of the probability.
constexpr double rounding_noise = 1e-14;

}  // namespace

std::vector<Influence> greatest_influences(const Lineage& lineage, Literal answer, double probability,
                                           std::span<const Literal> evidence, std::size_t count,
                                           const Wording& wording, Budget& budget) {
  std::vector<count::Influence> all = count::influences(lineage, answer, evidence, budget);
  const auto size_of = [](const count::Influence& each) { return std::abs(each.derivative); };
  std::erase_if(all,
                [&](const count::Influence& each) { return size_of(each) <= rounding_noise * probability; });
  std::ranges::stable_sort(all, std::greater{}, size_of);
  all.resize(std::min(all.size(), count));
  std::vector<Influence> greatest;
  for (const count::Influence& each : all)
    greatest.emplace_back(wording.coin(each.coin)).derivative = each.derivative;
  return greatest;
}

}  // namespace maybelog::explain
