// A junction tree in its finest form: a binary tree of products, in each of which the variables that no other
// table has are summed out. Its cost is known before any table is filled.
#pragma once

#include <vector>

#include "count/elimination/network/network.hpp"

namespace maybelog::count::elimination {

/// A variable's position in the order of elimination.
using Rank = std::uint32_t;

struct Plan {
  static constexpr std::uint32_t none = ~0U;

  /// A table: a factor, or the product of two earlier nodes.
  struct Node {
    bool is_factor() const { return left == none; }

    std::vector<Rank> scope;  ///< Ascending. Cells count through the values, the last variable fastest.
    double cells;
    std::uint32_t left = none;
    std::uint32_t right = none;  ///< `none` stands for the number 1. If it closes an accumulator, it is here.
    bool is_sparse = false;      ///< For a factor that is mostly zero: it is read as a list of entries.
    bool maximises = false;      ///< For a product whose operands have only maximised variables
  };

  std::vector<VariableId> variables;  ///< By rank. Those that are fixed come last.
  std::vector<Rank> ranks;            ///< By variable
  Rank free_count = 0;
  /// The network's factors, and then the products, so that each subtree's are adjacent. The last is the
  /// total.
  std::vector<Node> nodes;
  double slices = 1;      ///< How many joint values the fixed variables have. The plan is run for each.
  double operations = 0;  ///< Multiplications on the way up, in one slice
};

/// Whether the products will be dense tables, whose sizes are known, or lists of the cells that are not 0.
enum class Storage : std::uint8_t { dense, sparse };

/// The variables that `order` lacks are fixed.
Plan make_plan(const Network& network, std::vector<VariableId> order, Work& work,
               Storage storage = Storage::dense);

/// Runs of products. The pass up keeps only the tables that a later run reads, and the pass down computes the
/// others again, a run at a time.
struct Segments {
  std::vector<std::uint32_t> starts;  ///< Among the nodes, with one more for the end
  double cells;                       ///< About the most that are in memory at once
};

/// As few as keep within so many cells, or else those that need least.
Segments cut_segments(const Plan& plan, double most_cells);

/// The variable to fix next, so that the large tables shrink most. `no_variable` if none would help.
VariableId best_to_fix(const Plan& plan, const Network& network);

}  // namespace maybelog::count::elimination
