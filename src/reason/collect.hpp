// The lineage of a whole model, with one OR for each fact.
#pragma once

#include "base/context.hpp"
#include "reason/numbering.hpp"

namespace maybelog::reason {

/// The model's coins, and no atoms yet.
Lineage collect_coins(const Model& model, const Numbering& numbering, Context& context);

/// What makes a row of `negation.absent` hold. In a partial model, nothing does where a missing derivation
/// could make it false; so the lineage of a partial model is always a lower bound.
Literal absence_of(const Negation& negation, Row row, Model& model, const Numbering& numbering,
                   Budget& budget);

/// Spells out instances one at a time, with what makes each negation hold in place of its absence.
class InstanceReader {
 public:
  InstanceReader(Model& model, const Numbering& numbering, Budget& budget);

  /// Replaces `literals` with one for each recorded atom, and then the coin.
  void read(std::uint32_t rule, std::size_t position, std::vector<Literal>& literals);

 private:
  Model& model_;
  const Numbering& numbering_;
  Budget& budget_;
  std::vector<const Negation*> negations_;  // By the predicate of its absences
};

/// Each fact's atom has the fact's instances as its derivations, in the order of their rules.
Lineage collect_lineage(Model& model, const Numbering& numbering, Context& context);

}  // namespace maybelog::reason
