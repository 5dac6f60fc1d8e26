#pragma once

#include <memory>

#include "base/context.hpp"
#include "program/clause.hpp"

namespace maybelog::rewrite {

/// The list predicates, which serve wherever a program does not define the name itself.
std::shared_ptr<const Script> read_library(Context& context);

/// Such a predicate has lineage, as the user's own do. All others of the library are certain.
bool tosses_coins(std::string_view library_name);

}  // namespace maybelog::rewrite
