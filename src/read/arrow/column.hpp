// One column of an Arrow table, read in place. Its types are kept: a string is text even where it spells a
// number.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "maybelog/arrow.hpp"

namespace maybelog::read {

/// Null, an integer, a real, text that lies in the table, or text that was made from a value.
using ArrowCell = std::variant<std::monostate, std::int64_t, double, std::string_view, std::string>;

/// `position` includes the array's offset.
bool is_null(const ArrowArray& array, std::int64_t position);
bool may_have_nulls(const ArrowArray& array);

/// The name of the extension type of a column or of its dictionary. Empty if it has none.
std::string_view extension_of(const ArrowSchema& schema);

class ArrowColumn {
 public:
  /// Nothing for a type whose values are no constants, such as a list, and for an extension type that is
  /// not known: what it stores is not what it means.
  static std::optional<ArrowColumn> of(const ArrowSchema& schema);

  /// `array` has the column's type, and `index` is below its length.
  ArrowCell at(const ArrowArray& array, std::int64_t index) const;

  // Many cells at once, which is several times as fast. Both give none unless the array holds plain strings,
  // or doubles, with no null among them.
  std::vector<std::string_view> texts(const ArrowArray& array, std::int64_t first, std::size_t count) const;
  std::vector<double> reals(const ArrowArray& array, std::int64_t first, std::size_t count) const;

  /// Reads a value that is not null, at a position that includes the array's offset.
  using Decoder = ArrowCell (*)(const ArrowArray& array, std::int64_t position, int scale);

 private:
  Decoder values_ = nullptr;
  Decoder indexes_ = nullptr;  ///< Into a dictionary, if there is one
  int scale_ = 0;              ///< The digits after the point, of a decimal or of a timestamp's seconds
};

}  // namespace maybelog::read
