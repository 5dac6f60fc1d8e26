#pragma once

#include <memory>

#include "base/context.hpp"
#include "program/clause.hpp"

namespace maybelog::rewrite {

/// The list predicates, which serve wherever a program does not define the name itself.
std::shared_ptr<const Script> read_library(Context& context);

}  // namespace maybelog::rewrite
