#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>

#include "base/source.hpp"

namespace maybelog::fuzz {

/// No reader catches this, so it ends a fuzzer's run and fails a test.
inline void require(bool holds, const std::string& otherwise) {
  if (!holds) throw std::logic_error(otherwise);
}

inline void require_safe(const Error& error) {
  std::string message = error.what();
  std::replace(message.begin(), message.end(), '\n', ' ');
  require(printable(message) == message, "control codes in " + printable(message));
}

}  // namespace maybelog::fuzz
