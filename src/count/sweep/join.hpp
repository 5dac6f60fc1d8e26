// Tables of states, and the join of two of them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "base/flat_array.hpp"
#include "base/key_numbers.hpp"
#include "count/method.hpp"
#include "count/sweep/state.hpp"

namespace maybelog::count::sweep {

/// The work of joining one pair of states.
constexpr std::uint64_t pair_work = 2;

/// A bit for each variable that has a value.
using Values = std::uint64_t;

/// The numbers of some adjacent states.
struct Range {
  std::uint32_t size() const { return end - start; }

  std::uint32_t start;
  std::uint32_t end;
};

/// The worlds of some factors, merged where they agree on the values and on the state of the frontier.
struct Table {
  /// The states that go with one set of values.
  struct Group {
    Values values;
    Range states;
  };

  FlatArray<Group> groups;
  FlatArray<State> states;
  FlatArray<Number> weights;  ///< By state
};

/// What one join does, in terms of bits, rows and columns.
struct JoinRule {
  /// A node all of whose edges in are joined. If it is guessed to be true, something must lead to it by now.
  struct Check {
    Values value;
    State::Columns column;
  };

  Values shared_guesses = 0;    ///< Both sides must agree on these,
  Values shared_choices = 0;    ///< at most one may have taken each of these,
  Values finished_choices = 0;  ///< and one must have taken each of these.
  Values kept_values = 0;

  State::Columns shared_nodes = 0;  ///< Where a path can pass from one side to the other
  State kept_rows;                  ///< All their bits but the diagonal
  State::Columns kept_columns = 0;
  std::vector<Check> checks;
  State::Columns goal = 0;
  State::Columns unguessed = 0;  ///< These matter only as ways to the goal.
};

/// Which pair of states became which, for the pass down.
struct JoinTrace {
  static constexpr std::uint32_t impossible = KeyNumbers::none;

  /// Two groups whose values agree.
  struct Match {
    std::uint64_t pairs() const { return std::uint64_t{left.size()} * right.size(); }

    Values values;  ///< Of the result
    State::Columns must_be_led_to;
    Range left;
    Range right;
  };

  FlatArray<Match> matches;
  FlatArray<std::uint32_t> results;  ///< By match, right state and left state
};

/// Finds the groups that agree, so that the work of a join is known before it is done.
FlatArray<JoinTrace::Match> match_groups(const Table& left, const Table& right, const JoinRule& rule,
                                         Work& work);
std::uint64_t count_pairs(std::span<const JoinTrace::Match> matches);

/// Joins the matches of `trace`, and if `is_traced`, fills in its results. The result reuses the memory of
/// `spare`, and `numbers` is scratch.
Table join(const Table& left, const Table& right, const JoinRule& rule, JoinTrace& trace, bool is_traced,
           Table spare, KeyNumbers& numbers, Work& work);

}  // namespace maybelog::count::sweep
