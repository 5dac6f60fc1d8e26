// What the evidence implies about the facts and coins found so far, by unit propagation through their
// lineage. Whatever it rules out need derive nothing, since no world that counts has it.
#pragma once

#include <vector>

#include "base/context.hpp"
#include "reason/numbering.hpp"

namespace maybelog::reason {

class Implied {
 public:
  /// Requires a model that has all its evidence.
  Implied(Model& model, Context& context);

  /// Whether it holds in all worlds of the evidence or in none, if that is known.
  std::optional<bool> truth(Fact fact) const;
  std::optional<bool> truth(RuleCoin coin) const;

 private:
  std::optional<bool> truth(Literal literal) const;

  Numbering numbering_;
  std::vector<Row> groundings_;  // By choice: how many it had
  std::vector<bool> holds_;      // By the code of a literal
};

}  // namespace maybelog::reason
