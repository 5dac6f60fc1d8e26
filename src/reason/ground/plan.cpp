// Each atom is tried as the first, the rest follow greedily by fan-out, and the order that touches the fewest
// rows wins. The sizes are the real ones, since planning waits until the rule fires.
#include "reason/ground/plan.hpp"

#include <algorithm>
#include <limits>

#include "program/schedule.hpp"

namespace maybelog::reason {
namespace {

/// What indexing a row and probing for a key cost, where reading a row in sequence costs 1.
constexpr double index_cost = 4;
constexpr double probe_cost = 2;
/// After this many scans a relation counts as popular, and its indexes as free.
constexpr unsigned max_scans = 3;
/// The share of keys that a fully bound atom is taken to pass.
constexpr double filter_pass_rate = 0.5;
/// How many of the smallest atoms are tried as the first.
constexpr std::size_t max_starts = 8;
/// A plan is made again when a range has grown or shrunk by this factor. Ranges below `small_rows` are alike.
constexpr double replan_factor = 4;
constexpr Row small_rows = 4;

Columns bound_columns(const Atom& atom, const Bindings& bindings) {
  Columns columns;
  for (std::uint32_t column = 0; column < atom.arguments.size(); ++column) {
    if (bindings.has(atom.arguments[column])) columns.push_back(column);
  }
  return columns;
}

class Planner {
 public:
  Planner(Model& model, std::uint32_t rule, std::span<const RowRange> ranges, bool may_scan)
      : model_(model), rule_(model.rules.rules[rule]), ranges_(ranges), may_scan_(may_scan) {
    plan_.rule = rule;
    plan_.initial_values.resize(rule_.variable_count());
    for (const RowRange range : ranges) plan_.planned_sizes.push_back(range.size());
  }

  Plan run() {
    Order best{.cost = std::numeric_limits<double>::infinity()};
    for (const std::optional<std::size_t> start : starts()) {
      Order order = order_from(start);
      if (order.cost < best.cost || best.positions.empty()) best = std::move(order);
    }
    plan_.rows_touched = best.rows_touched;
    Bindings bindings;
    for (const std::size_t position : best.positions) {
      const Atom& atom = rule_.body[position];
      Loop loop{&atom, static_cast<std::uint32_t>(position)};
      atom.is_builtin() ? compile_builtin(loop, bindings) : compile_lookup(loop, bindings);
      plan_.loops.push_back(std::move(loop));
    }
    for (const Term& argument : rule_.head.arguments) plan_.head.push_back(slot_of(argument));
    return std::move(plan_);
  }

 private:
  struct Order {
    std::vector<std::size_t> positions;
    double cost = 0;
    double rows_touched = 0;
  };

  Relation& relation_at(std::size_t position) { return model_.relation(rule_.body[position].predicate); }

  std::vector<std::optional<std::size_t>> starts() {
    std::vector<std::optional<std::size_t>> positions;
    for (std::size_t position = 0; position < rule_.body.size(); ++position) {
      if (!rule_.body[position].is_builtin()) positions.emplace_back(position);
    }
    if (positions.size() <= 1) return {std::nullopt};
    std::ranges::stable_sort(positions, {}, [&](auto position) { return fanout(*position, {}); });
    positions.resize(std::min(positions.size(), max_starts));
    return positions;
  }

  double fanout(std::size_t position, const Bindings& bindings) {
    Relation& relation = relation_at(position);
    const Columns columns = bound_columns(rule_.body[position], bindings);
    if (columns.size() == relation.arity())
      return filter_pass_rate * ranges_[position].size() / relation.size();
    double keys = 1;
    for (const std::uint32_t column : columns) keys *= relation.distinct(column);
    return ranges_[position].size() / std::min<double>(keys, relation.size());
  }

  bool must_build(std::size_t position, const Columns& columns) {
    const Relation& relation = relation_at(position);
    return may_scan_ && relation.scans < max_scans && !relation.has_index(columns);
  }

  Order order_from(std::optional<std::size_t> start) {
    Schedule schedule(rule_, {});
    const auto appraise = [&](std::size_t position) { return Offer{fanout(position, schedule.bindings())}; };
    Order order;
    double rows = 1;
    for (auto next = start ? start : schedule.choose(appraise); next; next = schedule.choose(appraise)) {
      if (!rule_.body[*next].is_builtin()) {
        const Columns columns = bound_columns(rule_.body[*next], schedule.bindings());
        const bool builds = !columns.empty() && must_build(*next, columns);
        if (builds) order.cost += relation_at(*next).size() * (order.positions.empty() ? 1 : index_cost);
        order.cost += rows * probe_cost;
        rows *= fanout(*next, schedule.bindings());
        order.cost += rows;
        order.rows_touched += rows;
      }
      order.positions.push_back(*next);
      schedule.run(*next);
    }
    return order;
  }

  Slot slot_of(const Term& argument) {
    if (argument.is_variable()) return index_of(argument.variable);
    plan_.initial_values.push_back(argument.symbol);
    return plan_.initial_values.size() - 1;
  }

  void compile_lookup(Loop& loop, Bindings& bindings) {
    loop.relation = &relation_at(loop.position);
    loop.key_columns = bound_columns(*loop.atom, bindings);
    if (plan_.loops.empty() && !loop.key_columns.empty() && must_build(loop.position, loop.key_columns)) {
      loop.key_columns.clear();
      ++loop.relation->scans;
    }
    if (!loop.key_columns.empty()) loop.index = &loop.relation->index(loop.key_columns);
    for (std::uint32_t column = 0; column < loop.atom->arguments.size(); ++column) {
      const Term& argument = loop.atom->arguments[column];
      const Slot slot = slot_of(argument);
      const bool is_key = std::ranges::binary_search(loop.key_columns, column);
      if (is_key) loop.key.push_back(slot);
      if (is_key && loop.key_columns.size() == 1) continue;  // Such keys never collide.
      (bindings.has(argument) ? loop.checks : loop.binds).push_back({column, slot});
      bindings.bind(argument);
    }
  }

  void compile_builtin(Loop& loop, Bindings& bindings) {
    const Atom& atom = *loop.atom;
    if (is_test(atom.builtin)) return;
    const bool fills_last = atom.builtin == Builtin::between ||
                            (atom.builtin == Builtin::unify && !bindings.has(atom.arguments[1]));
    loop.known = &atom.arguments[fills_last ? 0 : 1];
    const Term& result = fills_last ? atom.arguments.back() : atom.arguments.front();
    assert(!result.is_compound());
    loop.result = slot_of(result);
    loop.binds_result = !bindings.has(result);
    bindings.bind(result);
  }

  Model& model_;
  const Rule& rule_;
  std::span<const RowRange> ranges_;
  bool may_scan_;
  Plan plan_;
};

}  // namespace

bool Plan::suits(std::span<const RowRange> ranges) const {
  for (std::size_t position = 0; position < ranges.size(); ++position) {
    const double planned = std::max(planned_sizes[position], small_rows);
    const double actual = std::max(ranges[position].size(), small_rows);
    if (actual > planned * replan_factor || planned > actual * replan_factor) return false;
  }
  return true;
}

Plan plan_join(Model& model, std::uint32_t rule, std::span<const RowRange> ranges, bool may_scan) {
  return Planner(model, rule, ranges, may_scan).run();
}

}  // namespace maybelog::reason
