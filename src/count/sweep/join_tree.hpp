// The plan of a sweep: a binary tree whose leaves are the factors, and whose inner nodes join two tables.
//
// A table's scope is its frontier: the variables that stand in factors both under it and elsewhere. The cost
// is exponential in the widest scope. A tree that always joins one large table with a small one is a sweep
// along a path.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "count/sweep/network.hpp"

namespace maybelog::count::sweep {

using TableId = std::uint32_t;
constexpr TableId no_table = std::numeric_limits<TableId>::max();

/// A variable of a scope.
struct Member {
  VariableId variable;
  Uses uses;  ///< Under the table. Once all its edges are, it no longer counts as a node.
};

/// Calls `visit(member, in_left, in_right)` for each variable of either scope, in order, with its uses on
/// both sides added up. The other two are its uses on each side.
template <typename Visit>
void for_each_member(std::span<const Member> left, std::span<const Member> right, const Visit& visit) {
  for (std::size_t at_left = 0, at_right = 0; at_left < left.size() || at_right < right.size();) {
    const VariableId next_left = at_left < left.size() ? left[at_left].variable : no_variable;
    const VariableId next_right = at_right < right.size() ? right[at_right].variable : no_variable;
    const Uses first = next_left <= next_right ? left[at_left++].uses : Uses{};
    const Uses second = next_right <= next_left ? right[at_right++].uses : Uses{};
    visit(Member{std::min(next_left, next_right), first + second}, first, second);
  }
}

/// What a state must still hold of a variable, once `uses` of its factors are joined.
struct Needs {
  Needs(const Variable& variable, const Uses& uses) {
    const bool has_edges_in = uses.as_head < variable.uses.as_head;
    const bool has_edges_out = uses.as_tail < variable.uses.as_tail;
    value = variable.has_value() && uses.all < variable.uses.all;
    row = uses.is_node() && has_edges_in;
    column = uses.is_node() && (has_edges_out || (has_edges_in && variable.has_value()));
  }

  bool value;
  bool row;     ///< What it leads to, in case a later edge reaches it
  bool column;  ///< What leads to it: for later edges out of it, or to check its guess
};

class JoinTree {
 public:
  struct Table {
    bool is_leaf() const { return left == no_table; }

    std::size_t scope_start;
    std::uint32_t scope_size;
    TableId left;
    TableId right;
    double matrix_bits;  ///< The logarithm of an estimate of how many states go with one set of values
    double cost_up_to;   ///< Of the joins up to this one
  };

  /// The most values in the scopes of one join.
  static constexpr int most_values = 64;
  /// The cost of a join that needs more values or nodes than a state has. It is more than any that can be
  /// run.
  static constexpr double too_wide = 1e18;
  /// A plan that is dearer is too wide too often for local search to mend.
  static constexpr double hopeless = 64 * too_wide;

  /// Has a leaf for each factor, under the same number, and no joins.
  explicit JoinTree(const Network& network);
  /// Has some tables of `whole` as its leaves, and their variables, `kept`, numbered from 0.
  JoinTree(const JoinTree& whole, std::span<const TableId> leaves, std::span<const VariableId> kept);

  TableId size() const { return static_cast<TableId>(tables_.size()); }
  const Table& operator[](TableId table) const { return tables_[table]; }
  std::span<const Member> scope(TableId table) const {
    return std::span(members_).subspan(tables_[table].scope_start, tables_[table].scope_size);
  }
  const std::vector<Variable>& variables() const { return variables_; }
  /// An estimate of the work of all joins.
  double cost() const { return tables_.back().cost_up_to; }

  TableId join(TableId left, TableId right, Work& work);
  /// Joins all of `bucket`, which it uses up. It stops short only once the cost is above `too_wide`.
  TableId join_all(std::vector<TableId>& bucket, Work& work);
  /// Bucket elimination: joins the tables that have the first variable of `order`, then those that have the
  /// second, and so on until the last table covers all. Gives up and returns false if the cost passes
  /// `limit`.
  bool eliminate(std::span<const TableId> tables, std::span<const VariableId> order, double limit,
                 Work& work);
  /// Undoes the latest joins.
  void truncate(TableId size);

 private:
  TableId add_table(std::size_t scope_start, TableId left, TableId right, double matrix_bits, double cost);

  std::vector<Variable> variables_;
  double two_way_share_;
  std::vector<Table> tables_;
  std::vector<Member> members_;
  std::vector<Member> merged_;  ///< Scratch for `join`
};

}  // namespace maybelog::count::sweep
