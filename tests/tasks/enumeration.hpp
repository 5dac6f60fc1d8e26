// Every world of a ground program, one by one, for checking the other questions against their definitions.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "oracle/ground.hpp"

namespace maybelog::oracle {

struct World {
  bool shows(const Ground::Root& root) const { return holds[root.atom] != root.negated; }

  std::vector<std::size_t> heads;  ///< By choice. One past its last head is none of them.
  std::vector<bool> holds;         ///< By atom
  /// By choice: the queries or the evidence depend on it, and the body of one of its rules holds.
  std::vector<bool> is_tossed;
  bool agrees = true;             ///< With the evidence
  std::set<std::string> answers;  ///< The queries that hold
};

/// Declines a program with many worlds or with a loop through negation. Worlds of probability 0 are listed
/// too.
std::vector<World> list_worlds(const Ground& ground);

/// The product of the probabilities of the world's heads, over the choices that `counts`, or else over all.
double weight_of(const World& world, const Ground& ground, const std::vector<bool>& counts = {});

}  // namespace maybelog::oracle
