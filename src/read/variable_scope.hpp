#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "program/term.hpp"

namespace maybelog::read {

/// Numbers the variables of one clause in the order in which they appear.
class VariableScope {
 public:
  /// `name` must outlive the scope. Each `_` is a new variable.
  Term term(std::string_view name, Location location) {
    const auto fresh = id_at<VariableId>(names_.size());
    const VariableId variable = name == "_" ? fresh : ids_.try_emplace(name, fresh).first->second;
    if (variable == fresh) names_.emplace_back(name);
    return Term::of(variable, location);
  }

  bool has(std::string_view name) const { return ids_.contains(name); }
  std::vector<std::string> take_names() { return std::move(names_); }

 private:
  std::vector<std::string> names_;
  std::unordered_map<std::string_view, VariableId> ids_;
};

}  // namespace maybelog::read
