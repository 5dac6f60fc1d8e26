// The argument of `--facts`: `PATH`, `PRED=PATH`, `PRED(a,b)=PATH` or `p::PRED(a,b)=PATH`.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "read/tables/columns.hpp"

namespace maybelog::read {

struct FactsOption {
  std::string path;
  std::optional<std::string> predicate;
  std::optional<ColumnNames> names;
};

/// Any name may stand in single or double quotes. Opens no file, and throws `UsageError`.
FactsOption parse_facts_option(std::string_view text);

}  // namespace maybelog::read
