// The values of options, checked strictly: a wrong one is a `UsageError` that says what is expected.
#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>

namespace maybelog::cli {

class OptionValue {
 public:
  OptionValue(std::string_view option, std::string_view text) : option_(option), text_(text) {}

  std::uint64_t whole_number(std::uint64_t least, std::uint64_t most) const;
  /// From 0 to 1.
  double fraction() const;
  /// Strictly between 0 and 1.
  double proper_fraction() const;
  double seconds() const;
  /// A number with a unit, such as `500M` or `1.5GiB`. Units are powers of 1024.
  std::size_t bytes() const;
  /// Empty for `-`.
  std::string path() const;
  /// The position of the value among `names`.
  std::size_t choice(std::initializer_list<std::string_view> names) const;

 private:
  [[noreturn]] void refuse(const std::string& expected) const;

  std::string_view option_;
  std::string_view text_;
};

/// Throws a `UsageError` that suggests the nearest of the `known` options.
[[noreturn]] void refuse_option(std::string_view word, std::span<const std::string> known);

}  // namespace maybelog::cli
