#include "values.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <optional>

#include "maybelog/error.hpp"

namespace maybelog::cli {
namespace {

/// Less is surely a size whose unit was forgotten.
constexpr double least_bytes = 1 << 20;
constexpr double most_bytes = 1e18;
/// The dashes and three letters: what a misspelt option must share with the one suggested for it.
constexpr std::size_t least_shared_start = 5;

template <typename Number>
std::optional<Number> number_in(std::string_view text) {
  Number number{};
  const auto result = std::from_chars(text.data(), text.data() + text.size(), number);
  if (result.ec != std::errc{} || result.ptr != text.data() + text.size()) return {};
  return number;
}

/// NaN, which lies in no range, if the text is no number.
double real_in(std::string_view text) {
  return number_in<double>(text).value_or(std::nan(""));
}

double bytes_in_unit(std::string unit) {
  for (char& letter : unit) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  if (unit.empty() || unit == "B") return 1;
  const std::size_t index = std::string_view("KMGT").find(unit[0]);
  const std::string ending = unit.substr(1);
  if (index == std::string_view::npos || !(ending.empty() || ending == "B" || ending == "IB")) return 0;
  return std::pow(1024.0, index + 1);
}

}  // namespace

std::uint64_t OptionValue::whole_number(std::uint64_t least, std::uint64_t most) const {
  const auto number = number_in<std::uint64_t>(text_);
  if (number && *number >= least && *number <= most) return *number;
  refuse("a whole number from " + std::to_string(least) + " to " + std::to_string(most));
}

double OptionValue::fraction() const {
  const double number = real_in(text_);
  if (number >= 0 && number <= 1) return number;
  refuse("a number from 0 to 1, such as 0.01");
}

double OptionValue::proper_fraction() const {
  const double number = real_in(text_);
  if (number > 0 && number < 1) return number;
  refuse("a number above 0 and below 1, such as 0.01");
}

double OptionValue::seconds() const {
  const double number = real_in(text_.substr(0, text_.size() - (text_.ends_with('s') ? 1 : 0)));
  if (number > 0 && std::isfinite(number)) return number;
  refuse("a number of seconds above 0");
}

std::size_t OptionValue::bytes() const {
  const std::size_t digits = text_.find_last_of("0123456789") + 1;
  const std::size_t unit = std::min(text_.find_first_not_of(' ', digits), text_.size());
  const double bytes = real_in(text_.substr(0, digits)) * bytes_in_unit(std::string(text_.substr(unit)));
  if (bytes >= least_bytes && bytes <= most_bytes) return static_cast<std::size_t>(bytes);
  refuse("a size of at least 1M, such as 500M or 8G");
}

std::string OptionValue::path() const {
  if (text_.empty()) refuse("the name of a file");
  return text_ == "-" ? "" : std::string(text_);
}

std::size_t OptionValue::choice(std::initializer_list<std::string_view> names) const {
  const auto* found = std::find(names.begin(), names.end(), text_);
  if (found != names.end()) return found - names.begin();
  std::string expected;
  for (const std::string_view& name : names) {
    expected.append(expected.empty() ? "" : &name + 1 == names.end() ? " or " : ", ").append(name);
  }
  refuse(expected);
}

void OptionValue::refuse(const std::string& expected) const {
  throw UsageError(std::string(option_) + " takes " + expected + ", not '" + std::string(text_) + "'");
}

void refuse_option(std::string_view word, std::span<const std::string> known) {
  const auto shared_start = [&](const std::string& name) -> std::size_t {
    return std::mismatch(name.begin(), name.end(), word.begin(), word.end()).first - name.begin();
  };
  const auto nearest = std::max_element(known.begin(), known.end(), [&](const auto& left, const auto& right) {
    return shared_start(left) < shared_start(right);
  });
  const bool is_near = nearest != known.end() && shared_start(*nearest) >= least_shared_start;
  throw UsageError("there is no option " + std::string(word) +
                   (is_near ? "; did you mean " + *nearest + "?" : ""));
}

}  // namespace maybelog::cli
