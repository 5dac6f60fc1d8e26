// One line of JSON, as the cells of a row.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace maybelog::read {

struct JsonMember {
  std::string key;
  /// A string's text, a number as it is written, `true` or `false`. Null is the empty text.
  std::string text;
  bool is_nested = false;  ///< An array or an object, which has no text
};

struct JsonFault {
  std::string cause;
  std::size_t offset = 0;
};

/// Replaces `members` by those of the object on this line, in their order.
std::optional<JsonFault> read_json_object(std::string_view line, std::vector<JsonMember>& members);

}  // namespace maybelog::read
