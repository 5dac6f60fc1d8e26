// Gives the nodes of a network their rows and columns, step by step, reusing those that fall free.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "count/sweep/network.hpp"
#include "count/sweep/state.hpp"

namespace maybelog::count::sweep {

/// What one cluster does to a state.
struct Transition {
  struct Edge {
    State::Columns tail;         ///< 0 for the source
    State::Columns from_source;  ///< All bits for the source, or else none
    unsigned head_row;
  };
  struct Outcome {
    std::vector<Edge> open_edges;
    Number weight;
  };
  /// A target whose column is forgotten after this step.
  struct Departure {
    std::size_t target;
    State::Columns column;
  };

  State arrivals;  ///< Each node that is new in this step leads to itself.
  std::vector<Outcome> outcomes;
  std::vector<Departure> departures;
  State kept;                    ///< The rows and columns that later steps need
  State::Columns required = 0;   ///< The columns of the required nodes met so far. They stay to the end.
  State::Columns forbidden = 0;  ///< The one column of all forbidden nodes
  bool source_is_done = false;   ///< No later edge starts at the source.
  /// No node comes or goes, and some outcome opens no edge: each state is one of the next layer too.
  bool keeps_states = false;
};

/// Nothing if the frontier outgrows a state.
std::optional<std::vector<Transition>> plan_transitions(const Network& network,
                                                        std::span<const std::uint32_t> order);

}  // namespace maybelog::count::sweep
