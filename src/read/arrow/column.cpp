#include "read/arrow/column.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstring>
#include <limits>
#include <utility>

#include <fmt/core.h>

#include "maybelog/error.hpp"

namespace maybelog::read {
namespace {

__extension__ using Int128 = __int128;

/// Buffers need not be aligned.
template <typename T>
T element(const ArrowArray& array, std::int64_t position) {
  T value;
  std::memcpy(&value, static_cast<const char*>(array.buffers[1]) + position * sizeof(T), sizeof(T));
  return value;
}

bool bit(const void* bits, std::int64_t position) {
  return (static_cast<const std::uint8_t*>(bits)[position / 8] >> (position % 8) & 1) != 0;
}

std::string digits_of(Int128 value) {
  std::string digits;
  for (Int128 rest = value; rest != 0 || digits.empty(); rest /= 10)
    digits += static_cast<char>('0' + std::abs(static_cast<int>(rest % 10)));
  if (value < 0) digits += '-';
  return {digits.rbegin(), digits.rend()};
}

double parse_real(std::string_view text) {
  double value = std::numeric_limits<double>::quiet_NaN();
  std::from_chars(text.data(), text.data() + text.size(), value);
  return value;
}

ArrowCell null(const ArrowArray& /*array*/, std::int64_t /*position*/, int /*scale*/) {
  return {};
}

ArrowCell boolean(const ArrowArray& array, std::int64_t position, int /*scale*/) {
  return std::string_view(bit(array.buffers[1], position) ? "true" : "false");
}

ArrowCell boolean_byte(const ArrowArray& array, std::int64_t position, int /*scale*/) {
  return std::string_view(element<std::uint8_t>(array, position) != 0 ? "true" : "false");
}

/// An integer is a decimal with no digits after the point. Beyond 64 bits it is text, as in a file.
template <typename T>
ArrowCell decimal(const ArrowArray& array, std::int64_t position, int scale) {
  const Int128 value = element<T>(array, position);  // NOLINT(bugprone-signed-char-misuse): it is a number
  if (scale != 0) return parse_real(fmt::format("{}e{}", digits_of(value), -scale));
  if (value == static_cast<std::int64_t>(value)) return static_cast<std::int64_t>(value);
  return digits_of(value);
}

ArrowCell half_real(const ArrowArray& array, std::int64_t position, int /*scale*/) {
  const auto bits = element<std::uint16_t>(array, position);
  const int exponent = bits >> 10 & 31;
  if (exponent == 31) return std::numeric_limits<double>::quiet_NaN();
  const double size = std::ldexp((bits & 1023) + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
  return bits >> 15 != 0 ? -size : size;
}

/// By way of its shortest decimal, so that the float nearest to 0.1 is the 0.1 of a program.
ArrowCell single_real(const ArrowArray& array, std::int64_t position, int /*scale*/) {
  std::array<char, 32> digits;
  const char* end = std::to_chars(digits.begin(), digits.end(), element<float>(array, position)).ptr;
  return parse_real({digits.data(), end});
}

ArrowCell double_real(const ArrowArray& array, std::int64_t position, int /*scale*/) {
  return element<double>(array, position);
}

template <typename Offset>
ArrowCell string(const ArrowArray& array, std::int64_t position, int /*scale*/) {
  const auto begin = element<Offset>(array, position);
  const auto size = static_cast<std::size_t>(element<Offset>(array, position + 1) - begin);
  return size == 0 ? "" : std::string_view(static_cast<const char*>(array.buffers[2]) + begin, size);
}

/// A view holds a short text itself, after the size. Of a longer one it holds the start and the place.
ArrowCell string_view(const ArrowArray& array, std::int64_t position, int /*scale*/) {
  struct View {
    std::int32_t size, start, buffer, offset;
  };
  const auto view = element<View>(array, position);
  const auto size = static_cast<std::size_t>(view.size);
  const char* in_view =
      static_cast<const char*>(array.buffers[1]) + position * sizeof view + sizeof view.size;
  if (size <= sizeof view - sizeof view.size) return std::string_view(in_view, size);
  return std::string_view(static_cast<const char*>(array.buffers[2 + view.buffer]) + view.offset, size);
}

/// The quotient, rounded down, and the remainder.
std::pair<std::int64_t, std::int64_t> divide(std::int64_t value, std::int64_t divisor) {
  const std::int64_t borrowed = value % divisor < 0 ? 1 : 0;
  return {value / divisor - borrowed, value % divisor + borrowed * divisor};
}

std::string date_of(std::int64_t days) {
  constexpr std::int64_t calendar_days = 11'000'000;  // std::chrono knows the years up to 32767
  if (std::abs(days) > calendar_days) return fmt::format("day {}", days);
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(days))};
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()));
}

constexpr std::int64_t seconds_a_day = 86'400;

ArrowCell date_in_days(const ArrowArray& array, std::int64_t position, int /*scale*/) {
  return date_of(element<std::int32_t>(array, position));
}

ArrowCell date_in_milliseconds(const ArrowArray& array, std::int64_t position, int /*scale*/) {
  return date_of(divide(element<std::int64_t>(array, position), 1000 * seconds_a_day).first);
}

/// The same moment gives the same text in any unit.
ArrowCell timestamp(const ArrowArray& array, std::int64_t position, int scale) {
  const auto [seconds, fraction] =
      divide(element<std::int64_t>(array, position), std::llround(std::pow(10, scale)));
  const auto [days, time] = divide(seconds, seconds_a_day);
  std::string text =
      fmt::format("{} {:02}:{:02}:{:02}", date_of(days), time / 3600, time / 60 % 60, time % 60);
  if (fraction == 0) return text;
  text += fmt::format(".{:0{}}", fraction, scale);
  return text.erase(text.find_last_not_of('0') + 1);
}

struct Type {
  std::string_view format;
  ArrowColumn::Decoder decoder;
  int scale = 0;
};

constexpr std::array<Type, 22> types{{
    {"n", null},
    {"b", boolean},
    {"c", decimal<std::int8_t>},
    {"C", decimal<std::uint8_t>},
    {"s", decimal<std::int16_t>},
    {"S", decimal<std::uint16_t>},
    {"i", decimal<std::int32_t>},
    {"I", decimal<std::uint32_t>},
    {"l", decimal<std::int64_t>},
    {"L", decimal<std::uint64_t>},
    {"e", half_real},
    {"f", single_real},
    {"g", double_real},
    {"u", string<std::int32_t>},
    {"U", string<std::int64_t>},
    {"vu", string_view},
    {"tdD", date_in_days},
    {"tdm", date_in_milliseconds},
    {"tss", timestamp, 0},
    {"tsm", timestamp, 3},
    {"tsu", timestamp, 6},
    {"tsn", timestamp, 9},
}};

/// What follows `d:` is the precision, the scale and, unless it is 128, the width in bits.
std::optional<Type> decimal_type(std::string_view parameters) {
  parameters.remove_prefix(parameters.find(',') + 1);
  int scale = 0;
  const char* end = parameters.data() + parameters.size();
  const std::string_view width(std::from_chars(parameters.data(), end, scale).ptr, end);
  if (width == ",32") return Type{"d", decimal<std::int32_t>, scale};
  if (width == ",64") return Type{"d", decimal<std::int64_t>, scale};
  if (width == ",128" || width.empty()) return Type{"d", decimal<Int128>, scale};
  return std::nullopt;
}

std::optional<Type> type_of(std::string_view format) {
  if (format.starts_with("d:")) return decimal_type(format);
  const auto* type = std::ranges::find(types, format.substr(0, format.find(':')), &Type::format);
  return type != types.end() ? std::optional(*type) : std::nullopt;
}

template <typename T, ArrowColumn::Decoder decoder>
std::vector<T> decode_all(const ArrowArray& array, std::int64_t first, std::size_t count) {
  std::vector<T> values(may_have_nulls(array) ? 0 : count);
  std::int64_t position = array.offset + first;
  for (T& value : values) value = std::get<T>(decoder(array, position++, 0));
  return values;
}

}  // namespace

bool may_have_nulls(const ArrowArray& array) {
  return array.n_buffers == 0 || (array.null_count != 0 && array.buffers[0] != nullptr);
}

bool is_null(const ArrowArray& array, std::int64_t position) {
  return may_have_nulls(array) && (array.n_buffers == 0 || !bit(array.buffers[0], position));
}

// The metadata are a count, and so many keys and values, each with its length before it.
std::string_view extension_of(const ArrowSchema& schema) {
  const char* at = schema.metadata;
  const auto take_number = [&] {
    std::int32_t number = 0;
    std::memcpy(&number, std::exchange(at, at + sizeof number), sizeof number);
    return static_cast<std::size_t>(number);
  };
  const auto take_text = [&] {
    const std::size_t length = take_number();
    return std::string_view(std::exchange(at, at + length), length);
  };
  for (std::size_t left = at != nullptr ? take_number() : 0; left > 0; --left) {
    const std::string_view key = take_text();
    const std::string_view value = take_text();
    if (key == "ARROW:extension:name") return value;
  }
  return schema.dictionary != nullptr ? extension_of(*schema.dictionary) : "";
}

std::optional<ArrowColumn> ArrowColumn::of(const ArrowSchema& schema) {
  const ArrowSchema& of_values = schema.dictionary != nullptr ? *schema.dictionary : schema;
  const std::optional<Type> values = type_of(of_values.format);
  const std::optional<Type> stored = type_of(schema.format);
  if (!values || !stored || of_values.dictionary != nullptr) return std::nullopt;
  const std::string_view extension = extension_of(schema);
  const bool is_boolean = extension == "arrow.bool8" && values->format == "c";
  if (!extension.empty() && extension != "arrow.json" && !is_boolean) return std::nullopt;
  ArrowColumn column;
  column.values_ = is_boolean ? boolean_byte : values->decoder;
  column.scale_ = values->scale;
  if (schema.dictionary != nullptr) column.indexes_ = stored->decoder;
  return column;
}

ArrowCell ArrowColumn::at(const ArrowArray& array, std::int64_t index) const {
  if (is_null(array, array.offset + index)) return {};
  if (indexes_ == nullptr) return values_(array, array.offset + index, scale_);
  const ArrowArray& dictionary = *array.dictionary;
  const ArrowCell stored = indexes_(array, array.offset + index, 0);
  const auto* entry = std::get_if<std::int64_t>(&stored);
  if (entry == nullptr || *entry < 0 || *entry >= dictionary.length)
    throw Error("this Arrow table is damaged: an index lies outside its dictionary");
  if (is_null(dictionary, dictionary.offset + *entry)) return {};
  return values_(dictionary, dictionary.offset + *entry, scale_);
}

std::vector<std::string_view> ArrowColumn::texts(const ArrowArray& array, std::int64_t first,
                                                 std::size_t count) const {
  using Text = std::string_view;
  if (indexes_ != nullptr) return {};
  if (values_ == string<std::int32_t>) return decode_all<Text, string<std::int32_t>>(array, first, count);
  if (values_ == string<std::int64_t>) return decode_all<Text, string<std::int64_t>>(array, first, count);
  if (values_ == string_view) return decode_all<Text, string_view>(array, first, count);
  return {};
}

std::vector<double> ArrowColumn::reals(const ArrowArray& array, std::int64_t first, std::size_t count) const {
  if (indexes_ != nullptr || values_ != double_real) return {};
  return decode_all<double, double_real>(array, first, count);
}

}  // namespace maybelog::read
