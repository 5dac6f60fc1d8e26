#include "read/tables/columns.hpp"

#include <algorithm>
#include <numeric>

#include <fmt/core.h>

#include "program/term.hpp"
#include "read/tables/cell.hpp"

namespace maybelog::read {
namespace {

constexpr std::size_t max_listed_headings = 30;

[[noreturn]] void refuse_width(const TableRequest& request, std::size_t width, const Place& place) {
  const std::string found = "this table has " + counted(width, "column");
  if (request.holds_triples) {
    throw InputError(place, found + ", but triples take 3, or 4 with a probability",
                     "write head, relation and tail, separated by tabs");
  }
  const std::uint32_t arity = request.arities[0];
  throw InputError(
      place,
      fmt::format("{}, but {}/{} takes {}, or {} with a probability", found, request.predicate, arity, arity,
                  arity + 1),
      width > arity
          ? fmt::format("choose columns by their headings: --facts 'p::{}(a,b)=FILE'", request.predicate)
          : "check the predicate's arguments, and that commas, semicolons, tabs or spaces part the cells");
}

std::vector<std::size_t> columns_headed(const std::string& name, std::span<const std::string> headings) {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> loose;
  const std::string folded = lower_case(name);
  for (std::size_t column = 0; column < headings.size(); ++column) {
    if (headings[column] == name) exact.push_back(column);
    if (lower_case(trimmed(headings[column])) == folded) loose.push_back(column);
  }
  return exact.empty() ? loose : exact;
}

std::size_t column_headed(const std::string& name, std::span<const std::string> headings,
                          const Place& place) {
  const std::vector<std::size_t> columns = columns_headed(name, headings);
  if (columns.size() == 1) return columns[0];
  if (columns.size() > 1) {
    throw InputError(place, fmt::format("{} columns are headed {}", columns.size(), in_quotes(name)),
                     "give them different headings");
  }
  std::string list;
  for (const std::string& heading : headings.first(std::min(headings.size(), max_listed_headings))) {
    list += (list.empty() ? "" : ", ") + in_quotes(heading);
  }
  throw InputError(place, "no column is headed " + in_quotes(name),
                   "the headings are " + list + (headings.size() > max_listed_headings ? ", ..." : ""));
}

}  // namespace

std::optional<std::uint32_t> TableRequest::arity_for(std::size_t width) const {
  if (arities.empty()) return std::min(width - (guesses_probability && width > 1 ? 1 : 0), max_arity);
  if (std::ranges::count(arities, width) > 0) return width;
  if (width > 0 && std::ranges::count(arities, width - 1) > 0) return width - 1;
  return std::nullopt;
}

Columns columns_by_position(const TableRequest& request, std::size_t first, std::size_t width,
                            const Place& place, Notes& notes) {
  const std::optional<std::uint32_t> arity = request.arity_for(width);
  if (!arity) refuse_width(request, width, place);
  Columns columns{std::vector<std::size_t>(*arity)};
  std::iota(columns.arguments.begin(), columns.arguments.end(), first);
  if (*arity < width) columns.probability = first + *arity;
  if (*arity == width && std::ranges::count(request.arities, width - 1) > 0) {
    notes.add(
        fmt::format("{0}: this table gives {1}/{2} and nothing of {1}/{3}; if its last column is a "
                    "probability, say so with --facts 'p::{1}(a,b)=FILE'",
                    place.file, request.predicate, width, width - 1));
  }
  return columns;
}

std::size_t count_headed(const ColumnNames& names, std::span<const std::string> headings) {
  const auto is_there = [&](const std::string& name) { return !columns_headed(name, headings).empty(); };
  return std::count_if(names.arguments.begin(), names.arguments.end(), is_there) +
         (names.probability && is_there(*names.probability) ? 1 : 0);
}

Columns columns_by_name(const ColumnNames& names, std::span<const std::string> headings, const Place& place) {
  Columns columns;
  for (const std::string& name : names.arguments) {
    columns.arguments.push_back(column_headed(name, headings, place));
  }
  if (names.probability) columns.probability = column_headed(*names.probability, headings, place);
  return columns;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string wrong_width(std::size_t count, std::size_t width) {
  return fmt::format("this row has {}, but the table has {}", counted(count, "cell"),
                     counted(width, "column"));
}

}  // namespace maybelog::read
