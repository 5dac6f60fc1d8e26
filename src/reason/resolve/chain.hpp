// The lineage of an aggregate. Its items are taken in turn, with one fact for each value that those so far
// may have: the fact before and the item, or the fact before and the item's absence. For counts, sums of
// small integers and extremes those values are few, so the chain is narrow, however the items depend on each
// other. Certain items only change the values.
#pragma once

#include <optional>
#include <vector>

#include "reason/resolve/code.hpp"

namespace maybelog::reason {

/// An answer of an aggregate's goal.
struct Item {
  SymbolId value;
  Row row;
  bool is_certain;
};

/// A value that the aggregate has wherever a fact of its chain holds.
struct Outcome {
  SymbolId value;
  Row partial;
};

/// `call` is the group and then the result. If that is a ground list, no other is an outcome. Reorders the
/// items.
std::vector<Outcome> fold_items(const Aggregate& aggregate, std::span<Item> items, Tuple call,
                                const Code& code, Model& model, Unifier& unifier, Context& context);

}  // namespace maybelog::reason
