// The pipelines that end before counting. Both throw `LimitError` at a limit.
#pragma once

#include <string>

#include "engine/engine.hpp"
#include "maybelog/explanation.hpp"

namespace maybelog {

std::string export_text(Export format, const Inputs& inputs, const Options& options);
TriggerGraph grow_trigger_graph(const Inputs& inputs, const Options& options);

}  // namespace maybelog
