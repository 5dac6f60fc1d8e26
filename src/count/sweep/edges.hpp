// The edges under some roots, and which of their atoms are guessed.
#pragma once

#include <compare>
#include <optional>
#include <span>
#include <vector>

#include "count/sweep/network.hpp"

namespace maybelog::count::sweep {

struct EdgeList {
  /// A variable, and the value that is wanted of it.
  struct Test {
    auto operator<=>(const Test&) const = default;

    VariableId variable;
    bool value;
  };
  /// It has a tail only if that is unguessed or on a cycle with the head. Any other atom can be taken at its
  /// guess, since it cannot owe its truth to the head: it is part of the condition.
  struct Edge {
    void sort_condition();

    VariableId head;
    VariableId tail;
    std::vector<Test> condition;       ///< Ascending
    Chance chance = Chance::always();  ///< That it is open, if the condition holds
    bool is_two_way = false;           ///< It leads from the head to the tail too.
  };
  struct Vertex {
    Literal literal;  ///< Positive
    bool is_guessed = false;
    bool is_asked = false;       ///< By a root or by the evidence
    bool isolates_node = false;  ///< One of its values closes all the edges of some node.
    std::optional<bool> observed;
    std::optional<Chance> chance;  ///< If it is a plain coin
  };

  std::vector<Vertex> vertices;  ///< By variable
  std::vector<Edge> edges;
  std::vector<Test> roots;
  bool is_contradictory = false;  ///< The evidence gives some variable both values.
};

EdgeList list_edges(const Piece& piece, const Roles& roles, std::span<const std::uint32_t> roots, Work& work);

}  // namespace maybelog::count::sweep
