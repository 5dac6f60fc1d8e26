#include "count/d_tree/formula.hpp"

#include <algorithm>

namespace maybelog::count {
namespace {

constexpr std::size_t most_operands = std::size_t{1} << 31;

}  // namespace

Formulas::Formulas(std::size_t coin_count, Work& work)
    : coin_count_(coin_count), work_(work), starts_(coin_count + 2, 0), unique_(work.budget()) {}

Formula Formulas::conjunction(std::span<Formula> parts) {
  work_.spend(2 + parts.size());
  std::ranges::sort(parts);
  std::size_t size = 0;
  for (const Formula part : parts) {
    const Formula previous = size == 0 ? always : parts[size - 1];
    if (part == never || part == negation(previous)) return never;
    if (part != previous) parts[size++] = part;
  }
  if (size <= 1) return size == 0 ? always : parts[0];

  parts = parts.first(size);
  std::uint64_t hash = 0;
  for (const Formula part : parts) hash = mix_hash(hash, part);
  const auto numbered = [&](std::uint32_t number) {
    return static_cast<Formula>(2 * (coin_count_ + 1 + number));
  };
  const Formula formula = numbered(unique_.find_or_add(
      hash, [&](std::uint32_t number) { return std::ranges::equal(operands(numbered(number)), parts); }));
  if (gate(formula) < gate_count()) return formula;
  operands_.append(parts);
  if (operands_.size() >= most_operands) throw Stopped(Stop::memory);
  starts_.push_back(static_cast<std::uint32_t>(operands_.size()));
  return formula;
}

}  // namespace maybelog::count
