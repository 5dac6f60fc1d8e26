// Worlds without evidence, each derived alone. A coin is tossed when a rule needs it, so only what holds in
// that world is derived, and the worlds together may have no end.
#pragma once

#include <optional>
#include <vector>

#include "engine/run.hpp"
#include "maybelog/tasks.hpp"

namespace maybelog::tasks {

class DrawnWorlds {
 public:
  /// Whether the rules can be run so, and have coins that may have no end.
  static bool suit(const RuleSet& rules);

  /// Requires a run that has been prepared, and has given these rules.
  DrawnWorlds(Run& run, const RuleSet& rules, std::uint64_t seed);

  /// The lineage of all worlds, unless that takes more than drawing so many of them would.
  std::optional<GroundQueries> derive_all(std::size_t world_count);
  /// At a limit, it returns the worlds so far.
  Samples draw(std::size_t world_count);

 private:
  /// One thread's rules, whose coins are tests.
  struct Tosser {
    RuleSet rules;
    std::vector<std::size_t> tossing;  // Positions of the rules that end in such a test
  };
  /// An answer in a world.
  struct Finding {
    std::uint32_t query;
    SymbolId atom;
    bool holds;
  };
  struct World {
    std::vector<Finding> findings;
    std::uint64_t derivations;
  };

  Tosser make_tosser() const;
  World derive(std::size_t number, Tosser& tosser) const;
  Samples collect(std::span<const World> worlds) const;

  Run& run_;
  const RuleSet& rules_;
  std::uint64_t seed_;
};

}  // namespace maybelog::tasks
