// Adds variables to a network, and remembers which event each atom and coin has become.
#pragma once

#include <optional>

#include "count/elimination/network/table.hpp"

namespace maybelog::count::elimination {

class NetworkBuilder {
 public:
  NetworkBuilder(const Piece& piece, const Observations& observed, Work& work);

  Network& network() { return network_; }
  void set_depth(std::uint32_t depth) { depth_ = depth; }

  /// `never` until the literal's atom or coin is defined.
  Event event_of(Literal literal) const;
  /// Nothing if its body cannot hold.
  std::optional<Law> law_of(const Cause& cause) const;

  /// Whether one table over the scope is little larger than the laws are as they stand.
  bool is_compact(const Scope& scope, std::size_t total_length) const;
  /// What the law adds to that `total_length`.
  std::size_t length_of(const Law& law) const;

  /// Defines the table's effects, as the values of one variable if that is worthwhile.
  void define(const Table& table);
  /// Defines the one effect of all these laws.
  void define(Literal effect, std::vector<Law> laws);
  /// Makes a variable of which effect the law has, and returns the event of each. They stay undefined.
  std::vector<Event> add_selector(Law law);

 private:
  /// What the evidence says of an effect.
  struct Known {
    bool holds = false;
    bool fails = false;
  };

  Known known_of(Literal effect) const { return {observed_.implies(effect), observed_.implies(!effect)}; }
  Table table_of(Law law);
  Event add_disjunction(std::vector<Law> laws, Known known);
  std::vector<Event> add_variable(Scope parents, std::vector<Network::Entry> entries,
                                  std::span<const Known> known);

  const Observations& observed_;
  Work& work_;
  Network network_;
  std::vector<Event> events_;  ///< By node
  std::uint32_t depth_ = 0;
};

/// A law that makes an effect follow for certain, for where it does not matter which effect that is.
Law law_on(std::vector<Event> conditions);

}  // namespace maybelog::count::elimination
