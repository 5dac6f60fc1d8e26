// The lineage that the trees of a finished trigger graph stand for.
#pragma once

#include "base/context.hpp"
#include "reason/trees/trigger_graph.hpp"

namespace maybelog::reason {

/// Each fact is the OR of its trees, which are the atoms after those of the facts: see `atom_of`.
Lineage unrolled_lineage(const TriggerGraph& graph, Model& model, const Numbering& numbering,
                         Context& context);

inline AtomId atom_of(TreeId tree, const Numbering& numbering) {
  return id_at<AtomId>(numbering.atom_count() + index_of(tree));
}

/// The form to count. Where trees are collapsed and no depth cuts them, those of one fact are merged: the
/// fact is the OR of the instances at their tops, whose premises are facts again. That holds in the same
/// worlds, and shows the structure which the unrolled trees repeat in every round.
Lineage lineage_to_count(const TriggerGraph& graph, Model& model, const Numbering& numbering,
                         Context& context);

}  // namespace maybelog::reason
