// From what the user gave to the rules that the reasoner runs.
#pragma once

#include <optional>

#include "program/rule.hpp"
#include "rewrite/names.hpp"

namespace maybelog::rewrite {

struct Settings {
  bool query_all = false;
  std::optional<unsigned> depth;
  bool magic = true;
  /// Keep each step of each derivation as the user wrote it, at some cost in speed.
  bool as_written = false;
};

RuleSet rewrite(const Input& input, const Settings& settings, Context& context);

}  // namespace maybelog::rewrite
