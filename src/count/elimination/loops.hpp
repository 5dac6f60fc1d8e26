// The loops of one product of tables. They list which three cells meet, so the same loops serve the product
// and, with the tables in other roles, the derivatives by both its operands.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "count/elimination/plan.hpp"

namespace maybelog::count::elimination {

/// The tables of a product.
enum Role : std::uint8_t { result, left, right };
using Offsets = std::array<std::uint32_t, 3>;  ///< By role

/// Cells meet at each sum of an outer element, an inner one and a step along the run.
struct Loops {
  double size() const { return static_cast<double>(outer.size() * inner.size()) * run; }

  std::vector<Offsets> outer;
  std::vector<Offsets> inner;
  std::uint32_t run = 1;
  /// By role: whether the run goes through adjacent cells, or stays on one. It moves in at least two tables.
  std::array<bool, 3> moves{};
};

/// The values of the variables: for good those that the plan has fixed, and the others as loops need them.
class Valuation {
 public:
  Valuation(const Network& network, const Plan& plan)
      : network_(network), plan_(plan), values_(plan.variables.size()) {}

  std::uint32_t size_of(Rank rank) const { return network_.variables[plan_.variables[rank]].size; }
  std::uint32_t& operator[](Rank rank) { return values_[rank]; }
  /// Goes on to the next values of the fixed variables. False after the last.
  bool next_slice();

  /// The cell that the present values select in a dense table.
  std::uint32_t cell_in(const Plan::Node& node) const {
    std::uint32_t cell = 0;
    for (const Rank rank : node.scope) cell = cell * size_of(rank) + values_[rank];
    return cell;
  }

  /// Calls `visit(position)` for each entry of a factor that lies in the slice, with its values assigned.
  template <typename Visit>
  void for_each_entry(const Network::Factor& factor, const Visit& visit) {
    std::uint32_t row = ~0U;
    bool is_in_slice = false;
    for (std::uint32_t position = 0; position < factor.entries.size(); ++position) {
      const Network::Entry& entry = factor.entries[position];
      if (std::exchange(row, entry.row) != entry.row) is_in_slice = assign_row(factor, row);
      if (is_in_slice && (factor.child == no_variable || assign(factor.child, entry.value))) visit(position);
    }
  }

  /// Fills `loops` for a product.
  void list_loops(const Plan::Node& product, Loops& loops);

 private:
  /// A variable of a product, with its stride in each table, which is 0 where it is absent.
  struct Axis {
    Rank rank;
    Offsets strides;
  };

  bool assign(VariableId variable, std::uint32_t value);
  bool assign_row(const Network::Factor& factor, std::uint32_t row);
  void list_axes(const std::array<const Plan::Node*, 3>& tables);
  bool is_joined(const Axis& axis) const;
  void list_values(const Axis& axis);
  void list_entries(const Network::Factor& factor, Role role);

  const Network& network_;
  const Plan& plan_;
  std::vector<std::uint32_t> values_;  ///< By rank
  std::vector<Axis> axes_;             ///< Fastest first
  std::vector<Offsets> steps_;         ///< Along the axis in hand
};

}  // namespace maybelog::count::elimination
