// The trigger graph that reasoning grew over the rules as written, in the user's words.
#pragma once

#include "base/context.hpp"
#include "maybelog/explanation.hpp"
#include "reason/trees/trigger_graph.hpp"

namespace maybelog::explain {

/// Without `trees`, the nodes are the firings of the model. Throws `Stopped`.
TriggerGraph list_trigger_nodes(reason::Model& model, const reason::Numbering& numbering,
                                const reason::TriggerGraph* trees, Context& context);

}  // namespace maybelog::explain
