#include "count/sweep/passes.hpp"

#include <algorithm>
#include <bit>
#include <cassert>

#include "count/sweep/join.hpp"

namespace maybelog::count::sweep {
namespace {

using Columns = State::Columns;

/// For a join's rule and its arrays.
constexpr std::uint64_t setup_work = 40;

/// From so many states on, a table passes its memory to a later one, which saves fresh pages.
constexpr std::size_t large_table = 2048;

/// Where a variable is kept: one bit of each, or none.
struct Place {
  Values value = 0;
  Columns column = 0;
};

/// Gives the variables of one join places that differ, unless they have theirs from a join above. A variable
/// is in a connected part of the tree, so going from the root down never makes a clash.
void assign_places(const JoinTree& tree, std::span<const Member> left, std::span<const Member> right,
                   std::span<Place> places) {
  Place taken{0, 1U << State::source_row};
  for_each_member(left, right, [&](const Member& member, const Uses&, const Uses&) {
    taken.value |= places[member.variable].value;
    if (member.uses.is_node()) taken.column |= places[member.variable].column;
  });
  for_each_member(left, right, [&](const Member& member, const Uses&, const Uses&) {
    Place& place = places[member.variable];
    if (place.value == 0 && tree.variables()[member.variable].has_value()) {
      place.value = ~taken.value & (taken.value + 1);
      taken.value |= place.value;
      assert(place.value != 0);
    }
    if (place.column == 0 && member.uses.is_node()) {
      place.column = ~taken.column & (taken.column + 1);
      taken.column |= place.column;
      assert(place.column != 0);
    }
  });
}

class Passes {
 public:
  Passes(const Network& network, const JoinTree& tree, Work& work)
      : network_(network), tree_(tree), work_(work), places_(network.variables.size()), nodes_(tree.size()) {
    for (TableId table = root(); !tree[table].is_leaf(); --table) {
      assign_places(tree, tree.scope(tree[table].left), tree.scope(tree[table].right), places_);
    }
    if (has_goal()) return;
    for (const Network::Target& target : network.targets) nodes_[target.factor].is_over_target = true;
  }

  bool go_up(std::uint64_t limit) {
    const std::uint64_t start = work_.spent();
    for (auto table = static_cast<TableId>(network_.factors.size()); table <= root(); ++table) {
      if (!pass_up(table, limit - std::min(limit, work_.spent() - start))) return false;
    }
    assert(tree_.scope(root()).size() == (has_goal() ? 1 : 0));
    return true;
  }

  void go_down() {
    nodes_[root()].outside.resize(nodes_[root()].table.weights.size(), Number::one());
    for (TableId table = root(); !tree_[table].is_leaf(); --table) {
      if (nodes_[table].is_over_target) pass_down(table);
    }
  }

  /// The probabilities that the evidence holds with the target's variable, and without it.
  Chance chance_of(const Network::Target& target) const {
    return has_goal() ? chance_of_goal() : chance_of_guess(target);
  }

 private:
  struct Node {
    Table table;
    bool is_over_target = false;  ///< So that the pass down comes here
    JoinTrace trace;
    FlatArray<Number> outside;  ///< By state
  };

  TableId root() const { return tree_.size() - 1; }
  bool has_goal() const { return !network_.variables[network_.targets.front().variable].has_value(); }

  /// Has a state for each case, under the same number.
  Table table_of(const Factor& factor) const {
    State edge;
    const auto add_path = [&](VariableId tail, VariableId head) {
      edge.set_row(tail == no_variable ? State::source_row : std::countr_zero(places_[tail].column),
                   places_[head].column);
    };
    if (factor.head != no_variable) add_path(factor.tail, factor.head);
    if (factor.is_two_way) add_path(factor.head, factor.tail);
    Table table;
    for (std::uint32_t number = 0; number < factor.cases.size(); ++number) {
      const Factor::Case& which = factor.cases[number];
      Values values = 0;
      for (std::uint32_t bits = which.values; bits != 0; bits &= bits - 1) {
        values |= places_[factor.scope[std::countr_zero(bits)]].value;
      }
      if (number == 0 || table.groups.back().values != values)
        table.groups.push_back({values, {number, number}});
      ++table.groups.back().states.end;
      table.states.push_back(which.is_open ? edge : State());
      table.weights.push_back(which.weight);
    }
    return table;
  }

  JoinRule rule_of(TableId left, TableId right) const {
    JoinRule rule;
    rule.kept_rows = State(static_cast<Columns>(~0U));
    for_each_member(tree_.scope(left), tree_.scope(right),
                    [&](const Member& member, const Uses& in_left, const Uses& in_right) {
                      const Variable& variable = network_.variables[member.variable];
                      const auto [value, column] = places_[member.variable];
                      const Needs needs(variable, member.uses);
                      const bool is_choice = variable.kind == Variable::Kind::choice;
                      if (in_left.all > 0 && in_right.all > 0)
                        (is_choice ? rule.shared_choices : rule.shared_guesses) |= value;
                      if (needs.value) rule.kept_values |= value;
                      if (is_choice && !needs.value) rule.finished_choices |= value;

                      if (!member.uses.is_node()) return;
                      if (in_left.is_node() && in_right.is_node()) rule.shared_nodes |= column;
                      if (needs.row) rule.kept_rows.set_row(std::countr_zero(column), ~column);
                      if (needs.column) rule.kept_columns |= column;
                      if (!needs.row && variable.has_value()) rule.checks.push_back({value, column});
                      if (variable.kind == Variable::Kind::goal) rule.goal = column;
                      if (variable.kind == Variable::Kind::unguessed) rule.unguessed |= column;
                    });
    return rule;
  }

  /// False if that would take more than `limit`.
  bool pass_up(TableId table, std::uint64_t limit) {
    const TableId left = tree_[table].left;
    const TableId right = tree_[table].right;
    for (const TableId input : {left, right}) {
      if (tree_[input].is_leaf()) nodes_[input].table = table_of(network_.factors[input]);
    }
    work_.spend(setup_work);
    Node& node = nodes_[table];
    node.is_over_target = nodes_[left].is_over_target || nodes_[right].is_over_target;
    const JoinRule rule = rule_of(left, right);
    node.trace.matches = match_groups(nodes_[left].table, nodes_[right].table, rule, work_);
    const std::uint64_t pairs = count_pairs(node.trace.matches);
    if (pair_work * pairs > limit) return false;
    node.table = join(nodes_[left].table, nodes_[right].table, rule, node.trace, node.is_over_target,
                      pairs >= large_table ? std::move(spare_) : Table(), numbers_, work_);

    // The pass down needs only the weights and the trace.
    for (const TableId input : {left, right}) {
      Table spent = std::move(nodes_[input].table);
      if (node.is_over_target) nodes_[input].table.weights = std::move(spent.weights);
      if (spent.states.size() >= large_table) spare_ = std::move(spent);
    }
    if (!node.is_over_target) node.trace = {};
    return true;
  }

  void pass_down(TableId table) {
    const Node node = std::move(nodes_[table]);
    Node& left = nodes_[tree_[table].left];
    Node& right = nodes_[tree_[table].right];
    for (Node* input : {&left, &right}) {
      work_.budget().check_room(input->table.weights.size() * sizeof(Number));
      input->outside.resize(input->table.weights.size(), Number());
    }
    const std::uint32_t* result = node.trace.results.begin();
    for (const JoinTrace::Match& match : node.trace.matches) {
      for (std::uint32_t second = match.right.start; second < match.right.end; ++second) {
        for (std::uint32_t first = match.left.start; first < match.left.end; ++first, ++result) {
          pacer_.step();
          if (*result == JoinTrace::impossible || node.outside[*result].is_zero()) continue;
          const Number outside = node.outside[*result];
          if (left.is_over_target) left.outside[first] += outside * right.table.weights[second];
          if (right.is_over_target) right.outside[second] += outside * left.table.weights[first];
        }
      }
    }
  }

  Chance chance_of_goal() const {
    const Table& table = nodes_[root()].table;
    const Columns goal = places_[network_.targets.front().variable].column;
    Chance chance;
    for (std::uint32_t state = 0; state < table.states.size(); ++state) {
      ((table.states[state].reached() & goal) != 0 ? chance.yes : chance.no) += table.weights[state];
    }
    return chance;
  }

  Chance chance_of_guess(const Network::Target& target) const {
    const Factor& factor = network_.factors[target.factor];
    const auto position = std::ranges::find(factor.scope, target.variable) - factor.scope.begin();
    Chance chance;
    for (std::uint32_t number = 0; number < factor.cases.size(); ++number) {
      const Factor::Case& which = factor.cases[number];
      ((which.values >> position & 1) != 0 ? chance.yes : chance.no) +=
          which.weight * nodes_[target.factor].outside[number];
    }
    return chance;
  }

  const Network& network_;
  const JoinTree& tree_;
  Work& work_;
  std::vector<Place> places_;  ///< By variable
  std::vector<Node> nodes_;    ///< By table
  Table spare_;
  KeyNumbers numbers_{work_.budget()};
  Pacer pacer_{work_.budget()};
};

}  // namespace

bool run_passes(const Network& network, const JoinTree& tree, std::uint64_t limit, Attempt& attempt) {
  assert(tree.cost() < JoinTree::too_wide);
  Passes passes(network, tree, attempt.work);
  if (!passes.go_up(limit)) return false;
  passes.go_down();
  for (const Network::Target& target : network.targets) {
    const Chance joint = passes.chance_of(target);
    attempt.settle(target.root, target.is_negated ? !joint : joint);
  }
  return true;
}

}  // namespace maybelog::count::sweep
