#pragma once

#include <memory>

#include "base/context.hpp"
#include "program/rule.hpp"

namespace maybelog::rewrite {

/// The predicates on lists, which serve wherever a program does not define the name itself.
std::shared_ptr<const Script> read_library(Context& context);

/// Those that toss coins are like the user's own, those that call goals are parts of their caller, and all
/// others are certain.
Role library_role(std::string_view name, std::size_t arity);

}  // namespace maybelog::rewrite
