#pragma once

#include "base/context.hpp"
#include "reason/model.hpp"

namespace maybelog::reason {

class TriggerGraph;

/// Fills an empty model, but for the rules that the resolver runs, and grows `trees` in step with it. Throws
/// `Stopped` at a limit, and `InputError` if a rule faults or never ends.
void ground(Model& model, Context& context, TriggerGraph* trees = nullptr);

/// After a stop: cuts the model back to its shallow part, which can be counted in a moment, and lets the
/// later rules, those of the queries among them, run on that. It returns when done or stopped again.
void salvage(Model& model, Context& context);

}  // namespace maybelog::reason
