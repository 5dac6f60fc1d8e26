// The trigger graph of a model that was grounded as written, in the user's words.
#pragma once

#include "base/context.hpp"
#include "maybelog/explanation.hpp"
#include "reason/numbering.hpp"

namespace maybelog::explain {

/// Throws `Stopped`.
TriggerGraph list_trigger_nodes(reason::Model& model, const reason::Numbering& numbering,
                                const Options& options, Context& context);

}  // namespace maybelog::explain
