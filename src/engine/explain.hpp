#pragma once

#include "engine/engine.hpp"
#include "maybelog/explanation.hpp"

namespace maybelog {

Explanation explain_answers(const Inputs& inputs, const Options& options, const Detail& detail);

}  // namespace maybelog
