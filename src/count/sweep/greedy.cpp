#include "count/sweep/greedy.hpp"

#include <algorithm>
#include <optional>
#include <queue>
#include <tuple>
#include <unordered_map>

#include "base/components.hpp"
#include "base/key_numbers.hpp"

namespace maybelog::count::sweep {
namespace {

/// A variable in more tables waits until its neighbours have gone. To look at a hub each time that one of
/// them goes would take quadratic time.
constexpr std::uint32_t hub_tables = 64;
/// An atom, the coin that says if it is up, and a choice among its edges may well go together. If more do, as
/// when one coin is in every table, the scopes on the way are wide however narrow the last is.
constexpr std::size_t variables_of_a_node = 3;
/// Local search does not bring a frontier wider than this down to what can be run.
constexpr int hopeless_frontier = 48;
/// For each change to a priority queue.
constexpr std::uint64_t queue_work = 4;

class MinimumDegree {
 public:
  /// Without `widest`, only reductions are made.
  MinimumDegree(JoinTree& tree, std::optional<std::size_t> widest, Random& random, Work& work)
      : tree_(tree), widest_(widest), random_(random), work_(work), entries_(tree.variables().size()) {}

  Elimination run() && {
    for (TableId table = 0, leaves = tree_.size(); table < leaves; ++table) add(table);
    for (VariableId variable = 0; variable < entries_.size(); ++variable) offer(variable);
    Elimination result;
    while (!offers_.empty() && (!widest_ || tree_.cost() <= JoinTree::hopeless)) {
      const auto [width, tie_break, variable, version] = offers_.top();
      offers_.pop();
      if (version != entries_[variable].version || entries_[variable].count == 0) continue;
      result.order.push_back(variable);
      std::vector<TableId> bucket = tables_of(variable);
      for (const TableId table : bucket) remove(table);
      const TableId joined = add(tree_.join_all(bucket, work_));
      for (const Member& member : tree_.scope(joined)) offer(member.variable);
    }
    for (TableId table = 0; table < is_waiting_.size(); ++table) {
      if (is_waiting_[table]) result.remaining.push_back(table);
    }
    return result;
  }

 private:
  struct Entry {
    std::vector<TableId> tables;  ///< Some may have been joined since.
    std::uint32_t count = 0;      ///< Of those that have not
    std::uint32_t version = 0;    ///< Of its latest offer
    std::uint32_t tally = 0;      ///< Scratch for `offer`
  };
  using Offer = std::tuple<std::size_t, std::uint32_t, VariableId, std::uint32_t>;

  /// Returns the table, or its join with an earlier one of the same scope.
  TableId add(TableId table) {
    std::uint64_t hash = 0;
    for (const Member& member : tree_.scope(table)) hash = mix_hash(hash, member.variable);
    TableId& twin = by_scope_.try_emplace(hash, no_table).first->second;
    if (twin != no_table && is_waiting_[twin]) {
      remove(twin);
      return add(tree_.join(twin, table, work_));
    }
    twin = table;
    is_waiting_.resize(tree_.size());
    is_waiting_[table] = true;
    work_.spend(queue_work * (1 + tree_.scope(table).size()));
    for (const Member& member : tree_.scope(table)) {
      entries_[member.variable].tables.push_back(table);
      ++entries_[member.variable].count;
    }
    return table;
  }
  void remove(TableId table) {
    is_waiting_[table] = false;
    for (const Member& member : tree_.scope(table)) --entries_[member.variable].count;
  }

  const std::vector<TableId>& tables_of(VariableId variable) {
    std::erase_if(entries_[variable].tables, [&](TableId table) { return !is_waiting_[table]; });
    return entries_[variable].tables;
  }

  void offer(VariableId variable) {
    Entry& entry = entries_[variable];
    ++entry.version;
    if (entry.count < 2 || entry.count > hub_tables) return;
    if (tree_.variables()[variable].kind == Variable::Kind::goal) return;
    std::size_t widest_input = 0;
    neighbours_.clear();
    for (const TableId table : tables_of(variable)) {
      widest_input = std::max(widest_input, tree_.scope(table).size());
      work_.spend(2 + tree_.scope(table).size());
      for (const Member& member : tree_.scope(table)) {
        if (entries_[member.variable].tally++ == 0) neighbours_.push_back(member.variable);
      }
    }
    std::size_t width = 0;
    for (const VariableId neighbour : neighbours_) {
      if (std::exchange(entries_[neighbour].tally, 0) < entries_[neighbour].count) ++width;
    }
    if (neighbours_.size() > width + variables_of_a_node) width = neighbours_.size() - variables_of_a_node;
    if (width > widest_.value_or(widest_input)) return;
    work_.spend(queue_work);
    offers_.emplace(width, static_cast<std::uint32_t>(random_.next()), variable, entry.version);
  }

  JoinTree& tree_;
  std::optional<std::size_t> widest_;
  Random& random_;
  Work& work_;
  std::vector<Entry> entries_;                           ///< By variable
  std::vector<bool> is_waiting_;                         ///< By table
  std::unordered_map<std::uint64_t, TableId> by_scope_;  ///< By hash. A needless join would do no harm.
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers_;
  std::vector<VariableId> neighbours_;
};

/// Variables are neighbours if a table has both. The goal is never eliminated, so it is left out.
Graph neighbours_in(const JoinTree& tree, std::span<const TableId> tables, Work& work) {
  const auto is_goal = [&](VariableId variable) {
    return tree.variables()[variable].kind == Variable::Kind::goal;
  };
  std::vector<Graph::Edge> pairs;
  for (const TableId table : tables) {
    work.spend(2 * queue_work * tree.scope(table).size() * tree.scope(table).size());
    for (const Member& first : tree.scope(table)) {
      for (const Member& second : tree.scope(table)) {
        if (first.variable == second.variable || is_goal(first.variable) || is_goal(second.variable))
          continue;
        pairs.emplace_back(first.variable, second.variable);
      }
    }
  }
  std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return {tree.variables().size(), pairs};
}

class PathOrder {
 public:
  PathOrder(Graph neighbours, Random& random, Work& work)
      : neighbours_(std::move(neighbours)), random_(random), work_(work) {
    for (VariableId variable = 0; variable < size(); ++variable) {
      widening_.push_back(static_cast<int>(neighbours_.targets(variable).size()));
    }
  }

  std::vector<VariableId> run() && {
    std::vector<VariableId> order;
    for (VariableId start = far_from(random_.below(size())); order.size() < size();
         start = (start + 1) % size()) {
      offer(start);
      while (!offers_.empty()) {
        const VariableId variable = std::get<2>(offers_.top());
        offers_.pop();
        if (stages_[variable] == Stage::done) continue;
        meet(variable);
        for (const VariableId neighbour : neighbours_.targets(variable)) meet(neighbour);
        stages_[variable] = Stage::done;
        order.push_back(variable);
        if (--frontier_ > hopeless_frontier) return {};
      }
    }
    return order;
  }

 private:
  enum class Stage : std::uint8_t { unmet, on_frontier, done };

  VariableId size() const { return static_cast<VariableId>(neighbours_.size()); }

  /// A path that starts in the middle of a mesh has two frontiers.
  VariableId far_from(VariableId start) const {
    std::vector<bool> is_seen(size());
    std::vector<VariableId> queue{start};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      for (const VariableId neighbour : neighbours_.targets(queue[next])) {
        if (!is_seen[neighbour]) queue.push_back(neighbour);
        is_seen[neighbour] = true;
      }
    }
    return queue.back();
  }

  void offer(VariableId variable) {
    work_.spend(queue_work);
    offers_.emplace(-widening_[variable], random_.below(size()), variable);
  }
  void meet(VariableId variable) {
    if (stages_[variable] != Stage::unmet) return;
    stages_[variable] = Stage::on_frontier;
    ++frontier_;
    --widening_[variable];
    offer(variable);
    for (const VariableId neighbour : neighbours_.targets(variable)) {
      --widening_[neighbour];
      if (stages_[neighbour] != Stage::done) offer(neighbour);
    }
  }

  Graph neighbours_;
  Random& random_;
  Work& work_;
  std::vector<int> widening_;  ///< By variable. It only falls, so a variable's newest offer is its best.
  std::vector<Stage> stages_ = std::vector<Stage>(size(), Stage::unmet);
  std::priority_queue<std::tuple<int, std::uint32_t, VariableId>> offers_;
  int frontier_ = 0;
};

}  // namespace

Elimination reduce(JoinTree& tree, Work& work) {
  Random random(0);
  return MinimumDegree(tree, std::nullopt, random, work).run();
}

Elimination eliminate_narrowest(JoinTree& tree, std::size_t widest, Random& random, Work& work) {
  return MinimumDegree(tree, widest, random, work).run();
}

std::vector<VariableId> order_along_path(const JoinTree& tree, std::span<const TableId> tables,
                                         Random& random, Work& work) {
  return PathOrder(neighbours_in(tree, tables, work), random, work).run();
}

}  // namespace maybelog::count::sweep
