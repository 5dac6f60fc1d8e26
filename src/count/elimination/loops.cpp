#include "count/elimination/loops.hpp"

#include <algorithm>

namespace maybelog::count::elimination {
namespace {

/// The inner loop and the run cover about so many cells, which stay in the nearest cache.
constexpr std::size_t block_size = 2048;
/// A shorter run gains nothing from vectors.
constexpr std::uint32_t least_run = 4;

/// Makes `steps` the slowest part of a loop.
void extend(std::vector<Offsets>& loop, std::span<const Offsets> steps) {
  const std::size_t size = loop.size();
  loop.resize(std::max(size, size * steps.size()));
  for (std::size_t step = steps.size(); step-- > 0;) {
    const Offsets offsets = steps[step];
    for (std::size_t index = 0; index < size; ++index) {
      const Offsets old = loop[index];
      loop[step * size + index] = {old[0] + offsets[0], old[1] + offsets[1], old[2] + offsets[2]};
    }
  }
  loop.resize(size * steps.size());
}

}  // namespace

bool Valuation::next_slice() {
  for (Rank rank = plan_.free_count; rank < values_.size(); ++rank) {
    if (++values_[rank] < size_of(rank)) return true;
    values_[rank] = 0;
  }
  return false;
}

bool Valuation::assign(VariableId variable, std::uint32_t value) {
  const Rank rank = plan_.ranks[variable];
  if (rank < plan_.free_count) values_[rank] = value;
  return values_[rank] == value;
}

bool Valuation::assign_row(const Network::Factor& factor, std::uint32_t row) {
  for (auto parent = factor.parents.rbegin(); parent != factor.parents.rend(); ++parent) {
    const std::uint32_t size = network_.variables[*parent].size;
    if (!assign(*parent, row % size)) return false;
    row /= size;
  }
  return true;
}

void Valuation::list_axes(const std::array<const Plan::Node*, 3>& tables) {
  axes_.clear();
  std::array<std::span<const Rank>, 3> rest;
  for (const Role role : {result, left, right}) {
    if (tables[role] != nullptr) rest[role] = tables[role]->scope;
  }
  Offsets strides{1, 1, 1};
  while (!rest[left].empty() || !rest[right].empty()) {
    Axis axis{
        std::max(rest[left].empty() ? 0 : rest[left].back(), rest[right].empty() ? 0 : rest[right].back()),
        {}};
    for (const Role role : {result, left, right}) {
      if (rest[role].empty() || rest[role].back() != axis.rank) continue;
      rest[role] = rest[role].first(rest[role].size() - 1);
      axis.strides[role] = strides[role];
      if (!tables[role]->is_sparse) strides[role] *= size_of(axis.rank);
    }
    axes_.push_back(axis);
  }
}

/// Whether it is an accumulator whose value in the result is the OR of those in the operands.
bool Valuation::is_joined(const Axis& axis) const {
  return network_.variables[plan_.variables[axis.rank]].is_accumulator && std::ranges::min(axis.strides) > 0;
}

void Valuation::list_values(const Axis& axis) {
  const auto [in_result, in_left, in_right] = axis.strides;
  if (is_joined(axis)) {
    steps_.assign({{0, 0, 0}, {in_result, 0, in_right}, {in_result, in_left, 0}, axis.strides});
    return;
  }
  steps_.clear();
  for (std::uint32_t value = 0; value < size_of(axis.rank); ++value)
    steps_.push_back({value * in_result, value * in_left, value * in_right});
}

/// All the variables of a sparse factor make one axis. Its cells are its entries.
void Valuation::list_entries(const Network::Factor& factor, Role role) {
  const Role other = role == left ? right : left;
  steps_.clear();
  for_each_entry(factor, [&](std::uint32_t position) {
    Offsets offsets{};
    offsets[role] = position;
    const Axis* joined = nullptr;
    for (const Axis& axis : axes_) {
      if (axis.strides[role] == 0) continue;
      offsets[result] += values_[axis.rank] * axis.strides[result];
      if (is_joined(axis)) {
        joined = &axis;
      } else {
        offsets[other] += values_[axis.rank] * axis.strides[other];
      }
    }
    steps_.push_back(offsets);
    if (joined == nullptr) return;
    offsets[other] += joined->strides[other];
    if (values_[joined->rank] == 0) offsets[result] += joined->strides[result];
    steps_.push_back(offsets);
  });
}

void Valuation::list_loops(const Plan::Node& product, Loops& loops) {
  const Plan::Node* right_node = product.right == Plan::none ? nullptr : &plan_.nodes[product.right];
  list_axes({&product, &plan_.nodes[product.left], right_node});
  std::optional<Role> sparse;
  if (plan_.nodes[product.left].is_sparse) sparse = left;
  if (right_node != nullptr && right_node->is_sparse) sparse = right;
  const auto is_of_sparse = [&](const Axis& axis) { return sparse && axis.strides[*sparse] > 0; };
  const auto moves_of = [](const Axis& axis) {
    return std::array{axis.strides[0] > 0, axis.strides[1] > 0, axis.strides[2] > 0};
  };

  std::span<const Axis> rest = axes_;
  loops.run = 1;
  if (!rest.empty()) loops.moves = moves_of(rest[0]);
  for (; !rest.empty() && loops.run < block_size; rest = rest.subspan(1)) {
    const Axis& axis = rest[0];
    if (moves_of(axis) != loops.moves || std::ranges::count(loops.moves, true) < 2 || is_joined(axis) ||
        is_of_sparse(axis))
      break;
    loops.run *= size_of(axis.rank);
  }
  if (loops.run < least_run) {
    loops.run = 1;
    rest = axes_;
  }

  loops.inner.assign(1, {});
  loops.outer.assign(1, {});
  bool is_inner = true;
  const auto add_steps = [&] {
    const std::size_t covered = loops.inner.size() * loops.run;
    is_inner &= covered * steps_.size() <= block_size || covered < block_size / 64;
    extend(is_inner ? loops.inner : loops.outer, steps_);
  };
  bool lacks_entries = sparse.has_value();
  const auto add_entries = [&] {
    if (!std::exchange(lacks_entries, false)) return;
    list_entries(network_.factors[*sparse == left ? product.left : product.right], *sparse);
    add_steps();
  };
  for (const Axis& axis : rest) {
    if (is_of_sparse(axis)) {
      add_entries();
    } else {
      list_values(axis);
      add_steps();
    }
  }
  add_entries();
}

}  // namespace maybelog::count::elimination
