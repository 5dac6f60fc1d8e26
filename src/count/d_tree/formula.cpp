#include "count/d_tree/formula.hpp"

#include <algorithm>

namespace maybelog::count {
namespace {

constexpr std::size_t first_table_size = 256;
constexpr std::size_t most_operands = std::size_t{1} << 31;

}  // namespace

Formulas::Formulas(std::size_t coin_count, Work& work)
    : coin_count_(coin_count), work_(work), starts_(coin_count + 2, 0), unique_(first_table_size, never) {}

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

  Formula& entry = unique_[slot_of(parts.first(size))];
  if (entry != never) return entry;
  const Formula formula = entry = static_cast<Formula>(2 * gate_count());
  operands_.append(parts.first(size));
  if (operands_.size() >= most_operands) throw Stopped(Stop::memory);
  starts_.push_back(static_cast<std::uint32_t>(operands_.size()));
  if (2 * (gate_count() - coin_count_) > unique_.size()) grow();
  return formula;
}

std::size_t Formulas::slot_of(std::span<const Formula> parts) const {
  std::uint64_t hash = 0;
  for (const Formula part : parts) hash = (hash + part) * 0x9E3779B97F4A7C15U;
  const std::size_t mask = unique_.size() - 1;
  std::size_t slot = (hash >> 32) & mask;
  while (unique_[slot] != never && !std::ranges::equal(operands(unique_[slot]), parts))
    slot = (slot + 1) & mask;
  return slot;
}

void Formulas::grow() {
  const std::size_t size = 2 * unique_.size();
  unique_ = {};
  work_.budget().check_room(size * sizeof(Formula));
  unique_.resize(size, never);
  for (std::size_t index = coin_count_ + 1; index < gate_count(); ++index) {
    work_.spend(1);
    const auto formula = static_cast<Formula>(2 * index);
    unique_[slot_of(operands(formula))] = formula;
  }
}

}  // namespace maybelog::count
