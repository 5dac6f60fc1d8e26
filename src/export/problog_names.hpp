// Atoms for a program that ProbLog itself can read: the user's own where they can be, and made ones
// otherwise.
#pragma once

#include <string>
#include <unordered_set>

#include "explain/wording.hpp"

namespace maybelog::exports {

class ProblogNames {
 public:
  explicit ProblogNames(const explain::Wording& wording);

  /// The fact's own atom, unless that is taken or its predicate is built into ProbLog.
  std::string claim(reason::Fact fact);
  /// An atom that no other is.
  std::string make();

 private:
  const explain::Wording& wording_;
  std::string made_predicate_ = "part";
  std::size_t made_count_ = 0;
  std::unordered_set<std::string> taken_;
};

}  // namespace maybelog::exports
