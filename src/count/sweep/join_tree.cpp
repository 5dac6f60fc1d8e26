#include "count/sweep/join_tree.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "count/sweep/join.hpp"

namespace maybelog::count::sweep {
namespace {

/// The work of a join beyond its pairs of states, and that of a new state beyond the pair that makes it.
constexpr double join_overhead = 50;
constexpr double state_overhead = 1;
/// A matrix of up to so many bits is about one link.
constexpr double bits_of_a_link = 3;
/// Two plain links make no more pairs in one pass than in two.
constexpr double bits_of_one_pass = 2;
/// Edges between nodes that are on the frontier already often add no path. So much of what they could add
/// counts.
constexpr double novelty = 0.5;
/// Keeps the cost of a hopeless join finite.
constexpr double most_bits = 100;
/// An order that needs a scope so wide is not worth following to its end.
constexpr std::size_t hopeless_scope = 2 * std::size_t{JoinTree::most_values};

/// How many bits of information a variable's value adds to a state. That a choice has been taken mostly shows
/// in the matrix. Most states have most nodes up and true, since only those can lead to each other.
double bits_of_value(const Variable& variable) {
  if (variable.kind != Variable::Kind::guessed) return 0;
  return variable.isolates_node || variable.uses.as_tail > 0 ? 0.5 : 1;
}

/// The most that the matrix adds, fitted to the counts of the two extremes. Two-way links leave only
/// partitions of the nodes, and one-way links leave preorders, which are far more.
double most_matrix_bits(double rows, double columns, double two_way_share) {
  const double partitions = 0.45 * (rows + columns) + 0.08 * rows * columns;
  const double preorders = 0.3 * (rows + columns) + 0.32 * rows * columns;
  return two_way_share * partitions + (1 - two_way_share) * preorders;
}

}  // namespace

JoinTree::JoinTree(const Network& network)
    : variables_(network.variables), two_way_share_(network.two_way_share) {
  for (const Factor& factor : network.factors) {
    const std::size_t start = members_.size();
    for (const VariableId variable : factor.scope) members_.push_back({variable, factor.uses_of(variable)});
    const bool is_uncertain =
        std::ranges::adjacent_find(factor.cases, {}, &Factor::Case::values) != factor.cases.end();
    add_table(start, no_table, no_table, is_uncertain ? 1 : 0, 0);
  }
}

JoinTree::JoinTree(const JoinTree& whole, std::span<const TableId> leaves, std::span<const VariableId> kept)
    : two_way_share_(whole.two_way_share_) {
  for (const VariableId variable : kept) variables_.push_back(whole.variables_[variable]);
  for (const TableId leaf : leaves) {
    const std::size_t start = members_.size();
    for (const Member& member : whole.scope(leaf)) {
      const auto position = std::ranges::lower_bound(kept, member.variable) - kept.begin();
      members_.push_back({static_cast<VariableId>(position), member.uses});
    }
    add_table(start, no_table, no_table, whole[leaf].matrix_bits, 0);
  }
}

TableId JoinTree::add_table(std::size_t scope_start, TableId left, TableId right, double matrix_bits,
                            double cost) {
  tables_.push_back({scope_start, static_cast<std::uint32_t>(members_.size() - scope_start), left, right,
                     matrix_bits, cost + (tables_.empty() ? 0 : this->cost())});
  return size() - 1;
}

TableId JoinTree::join(TableId left, TableId right, Work& work) {
  int values = 0;
  int nodes = 0;
  int rows = 0;
  int columns = 0;
  int forgotten = 0;  // States that differed in these values now differ in their matrices.
  double value_bits = 0;
  double kept_bits = 0;
  bool left_adds_node = false;
  bool right_adds_node = false;
  merged_.clear();
  for_each_member(scope(left), scope(right), [&](Member member, const Uses& in_left, const Uses& in_right) {
    const Variable& variable = variables_[member.variable];
    const Needs needs(variable, member.uses);
    values += variable.has_value() ? 1 : 0;
    nodes += member.uses.is_node() ? 1 : 0;
    left_adds_node |= in_left.is_node() && !in_right.is_node();
    right_adds_node |= in_right.is_node() && !in_left.is_node();
    if (variable.has_value()) value_bits += bits_of_value(variable);
    if (needs.value) kept_bits += bits_of_value(variable);
    forgotten += variable.kind == Variable::Kind::guessed && !needs.value ? 1 : 0;
    rows += needs.row && member.uses.as_tail > 0 ? 1 : 0;
    columns += needs.column && member.uses.as_head > 0 ? 1 : 0;
    if (!needs.row && !needs.column) member.uses = {member.uses.all};
    if (member.uses.all < variable.uses.all) merged_.push_back(member);
  });
  work.spend(4 + merged_.size());

  const auto [fewer, more] = std::minmax(tables_[left].matrix_bits, tables_[right].matrix_bits);
  const double added = fewer + forgotten;
  const bool widens = (left_adds_node && right_adds_node) || more < bits_of_a_link;
  const double matrix_bits =
      std::min(more + (widens ? added : novelty * added), most_matrix_bits(rows, columns, two_way_share_));
  const double pairs = std::exp2(std::min(value_bits + fewer + more, most_bits));
  const double states = std::min(pairs, std::exp2(kept_bits + matrix_bits));
  const int excess = std::max(0, values - most_values) + std::max(0, nodes - State::most_nodes);
  const std::size_t start = members_.size();
  members_.insert(members_.end(), merged_.begin(), merged_.end());
  return add_table(start, left, right, matrix_bits,
                   join_overhead + pair_work * pairs + state_overhead * states + excess * too_wide);
}

// Each join passes over the largest table, so the others are taken while that is small: large ones first, and
// links that bring new variables last. The smallest are not worth a pass each, and are joined to each other
// first.
TableId JoinTree::join_all(std::vector<TableId>& bucket, Work& work) {
  const auto by_size = [&](TableId table) { return tables_[table].matrix_bits + tables_[table].scope_size; };
  std::iter_swap(bucket.begin(), std::ranges::max_element(bucket, {}, by_size));
  const TableId largest = bucket.front();
  const auto rank = [&](TableId table) {
    const bool widens =
        !std::ranges::includes(scope(largest), scope(table), {}, &Member::variable, &Member::variable);
    const double bits = tables_[table].matrix_bits;
    return std::tuple(tables_[table].scope_size <= 1, bits <= bits_of_a_link, widens, -bits, table);
  };
  std::ranges::sort(bucket.begin() + 1, bucket.end(), {}, rank);
  while (bucket.size() > 2) {
    const Table& last = tables_[bucket.back()];
    if (last.scope_size > 1 && last.matrix_bits + tables_[bucket.end()[-2]].matrix_bits > bits_of_one_pass)
      break;
    const TableId small = bucket.back();
    bucket.pop_back();
    bucket.back() = join(bucket.back(), small, work);
  }
  TableId joined = largest;
  for (const TableId table : std::span(bucket).subspan(1)) {
    joined = join(joined, table, work);
    if (tables_[joined].scope_size > hopeless_scope) break;
  }
  return joined;
}

bool JoinTree::eliminate(std::span<const TableId> tables, std::span<const VariableId> order, double limit,
                         Work& work) {
  const auto last_turn = static_cast<std::uint32_t>(order.size());
  std::vector<std::uint32_t> turns(variables_.size(), last_turn);
  for (std::uint32_t turn = 0; turn < last_turn; ++turn) turns[order[turn]] = turn;

  // The buckets are linked lists, through `next`.
  std::vector<TableId> first(last_turn + 1, no_table);
  std::vector<TableId> next(size() + tables.size());
  const auto file = [&](TableId table) {
    std::uint32_t turn = last_turn;
    for (const Member& member : scope(table)) turn = std::min(turn, turns[member.variable]);
    next[table] = std::exchange(first[turn], table);
  };
  std::ranges::for_each(tables, file);
  std::vector<TableId> bucket;
  for (std::uint32_t turn = 0; turn <= last_turn; ++turn) {
    bucket.clear();
    for (TableId table = first[turn]; table != no_table; table = next[table]) bucket.push_back(table);
    if (bucket.empty()) continue;
    const TableId joined = join_all(bucket, work);
    if (cost() > limit || tables_[joined].scope_size > hopeless_scope) return false;
    if (turn < last_turn) file(joined);
  }
  return true;
}

void JoinTree::truncate(TableId size) {
  if (size < this->size()) members_.resize(tables_[size].scope_start);
  tables_.resize(size);
}

}  // namespace maybelog::count::sweep
