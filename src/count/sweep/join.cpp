#include "count/sweep/join.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <tuple>

#include "base/vectors.hpp"

namespace maybelog::count::sweep {
namespace {

using Columns = State::Columns;
using Match = JoinTrace::Match;

/// For finding and sorting one match.
constexpr std::uint64_t match_work = 8;

/// So many states go through each stage together, so that their look-ups wait for memory at the same time.
constexpr std::uint32_t batch_size = 32;

/// Those of the nodes at which a path of the state starts or ends.
Columns touched(const State& state, Columns nodes) {
  Columns found = state.used_columns() & nodes;
  for (; nodes != 0; nodes &= nodes - 1)
    found |= state.row(std::countr_zero(nodes)) != 0 ? nodes & -nodes : 0;
  return found;
}

/// Warshall's algorithm. Each side of a join is closed already, so only nodes that both touch can add paths.
void close_over(std::span<State> states, Columns nodes) {
  for (; nodes != 0; nodes &= nodes - 1) {
    const unsigned node = std::countr_zero(nodes);
    for (State& state : states) state = state | (state.rows_with(node) & state.row(node));
  }
}

/// Drops whatever cannot matter any more, so that more states merge: other ways to a node that is reached,
/// and what else a node leads to if it leads to the goal.
State forget(State state, const JoinRule& rule) {
  if (rule.goal != 0) {
    const State decided =
        (state.reached() & rule.goal) != 0 ? ~State() : state.rows_with(std::countr_zero(rule.goal));
    state = state & ~(decided & rule.unguessed);
  }
  const Columns reached = state.reached();
  return ((state & static_cast<Columns>(~reached)) | State(reached)) & rule.kept_columns;
}

/// Makes the result a group at a time, so that the hash table mostly fits in the cache.
class Joiner {
 public:
  Joiner(const Table& left, const Table& right, const JoinRule& rule, Table spare, KeyNumbers& numbers,
         Work& work)
      : left_(left), right_(right), rule_(rule), numbers_(numbers), work_(work), table_(std::move(spare)) {
    table_.groups.clear();
    table_.states.clear();
    table_.weights.clear();
  }

  /// `results` may be null.
  Table run(std::span<const Match> matches, std::uint32_t* results) && {
    while (!matches.empty()) {
      const Values values = matches.front().values;
      const auto end =
          std::ranges::find_if(matches, [&](const Match& match) { return match.values != values; });
      const std::span<const Match> group(matches.begin(), end);
      start_group(group);
      for (const Match& match : group) {
        add_match(match, results);
        if (results != nullptr) results += match.pairs();
      }
      if (numbers_.size() > 0) table_.groups.push_back({values, {start_, start_ + numbers_.size()}});
      matches = matches.subspan(group.size());
    }
    return std::move(table_);
  }

 private:
  void start_group(std::span<const Match> matches) {
    std::uint64_t largest = 0;
    for (const Match& match : matches)
      largest = std::max<std::uint64_t>({largest, match.left.size(), match.right.size()});
    numbers_.clear(std::min(count_pairs(matches), 2 * largest));
    start_ = static_cast<std::uint32_t>(table_.states.size());
  }

  void add_match(const Match& match, std::uint32_t* results) {
    for (std::uint32_t first = 0; first < match.left.size(); first += batch_size) {
      const std::uint32_t size = std::min(batch_size, match.left.size() - first);
      if (table_.states.size() + std::size_t{size} * match.right.size() >= JoinTrace::impossible)
        throw Stopped(Stop::memory);
      for (std::uint32_t second = 0; second < match.right.size(); ++second) {
        work_.spend(pair_work * size);
        add_batch({match.left.start + first, match.left.start + first + size}, match.right.start + second,
                  match.must_be_led_to,
                  results == nullptr ? untraced_.data()
                                     : results + std::size_t{second} * match.left.size() + first);
      }
    }
  }

  /// Joins some states on the left with one on the right.
  void add_batch(Range left, std::uint32_t right, Columns must_be_led_to, std::uint32_t* results) {
    const std::span<State> states = std::span(states_).first(left.size());
    const State other = right_.states[right];
    for (std::uint32_t index = 0; index < states.size(); ++index)
      states[index] = left_.states[left.start + index] | other;
    close_over(states, touched(other, rule_.shared_nodes));

    std::uint32_t possible = 0;
    for (std::uint32_t index = 0; index < states.size(); ++index) {
      const State state = states[index] & rule_.kept_rows;
      results[index] = JoinTrace::impossible;
      states[possible] = forget(state, rule_);
      origins_[possible] = index;
      possible += must_be_led_to == 0 || (state.used_columns() & must_be_led_to) == must_be_led_to ? 1 : 0;
    }
    for (std::uint32_t index = 0; index < possible; ++index)
      numbers_.prefetch(hashes_[index] = states[index].hash());
    const Number weight = right_.weights[right];
    for (std::uint32_t index = 0; index < possible; ++index) {
      const std::uint32_t origin = origins_[index];
      results[origin] = add_state(states[index], hashes_[index], left_.weights[left.start + origin] * weight);
    }
  }

  /// Returns its number.
  std::uint32_t add_state(const State& state, std::uint64_t hash, Number weight) {
    const auto is_same = [&](std::uint32_t old) { return table_.states[start_ + old] == state; };
    const std::uint32_t number = start_ + numbers_.find_or_add(hash, is_same);
    if (number == table_.states.size()) {
      table_.states.push_back(state);
      table_.weights.push_back(weight);
    } else {
      table_.weights[number] += weight;
    }
    return number;
  }

  const Table& left_;
  const Table& right_;
  const JoinRule& rule_;
  KeyNumbers& numbers_;  ///< Of the states of the present group
  Work& work_;
  Table table_;
  std::uint32_t start_ = 0;  ///< Of the present group

  std::array<State, batch_size> states_;
  std::array<std::uint32_t, batch_size> origins_{};  ///< Of the states that are possible, in the batch
  std::array<std::uint64_t, batch_size> hashes_{};
  std::array<std::uint32_t, batch_size> untraced_{};
};

}  // namespace

FlatArray<Match> match_groups(const Table& left, const Table& right, const JoinRule& rule, Work& work) {
  const auto shared = [&](const Table::Group& group) { return group.values & rule.shared_guesses; };
  std::vector<Table::Group> sorted(right.groups.begin(), right.groups.end());
  work.spend(match_work * sorted.size());
  std::ranges::sort(sorted, {}, shared);

  FlatArray<Match> matches;
  for (const Table::Group& first : left.groups) {
    const std::span<const Table::Group> agreeing(std::ranges::lower_bound(sorted, shared(first), {}, shared),
                                                 std::ranges::upper_bound(sorted, shared(first), {}, shared));
    work.spend(match_work * (1 + agreeing.size()));
    for (const Table::Group& second : agreeing) {
      const Values values = first.values | second.values;
      if ((first.values & second.values & rule.shared_choices) != 0) continue;
      if ((values & rule.finished_choices) != rule.finished_choices) continue;
      Columns must_be_led_to = 0;
      for (const JoinRule::Check check : rule.checks)
        must_be_led_to |= (values & check.value) != 0 ? check.column : 0;
      matches.push_back({values & rule.kept_values, must_be_led_to, first.states, second.states});
    }
  }
  std::ranges::sort(matches, {}, [](const Match& match) {
    return std::tuple(match.values, match.left.start, match.right.start);
  });
  return matches;
}

std::uint64_t count_pairs(std::span<const Match> matches) {
  std::uint64_t pairs = 0;
  for (const Match& match : matches) pairs += match.pairs();
  return pairs;
}

Table join(const Table& left, const Table& right, const JoinRule& rule, JoinTrace& trace, bool is_traced,
           Table spare, KeyNumbers& numbers, Work& work) {
  if (is_traced) {
    const std::uint64_t pairs = count_pairs(trace.matches);
    work.budget().check_room(pairs * sizeof(std::uint32_t));
    trace.results.extend(pairs);
  }
  Table table;
  run_with_widest_vectors([&] {
    table =
        Joiner(left, right, rule, std::move(spare), numbers, work).run(trace.matches, trace.results.data());
  });
  return table;
}

}  // namespace maybelog::count::sweep
