#include "read/tables/headings.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "read/tables/cell.hpp"

namespace maybelog::read {
namespace {

constexpr std::string_view sure_probability_headings = " prob probability confidence ";
constexpr std::string_view probability_headings =
    " p pr prob proba probability probabilities conf confidence weight score likelihood chance belief ";
constexpr std::array<std::string_view, 3> triple_headings{
    " head subject source from src h s ",
    " relation predicate rel property type label r p ",
    " tail object target to dst t o ",
};

void find_probability(Columns& columns, const TableRequest& request, std::span<const std::string> headings,
                      const Place& place, Notes& notes) {
  const auto is_sure = [&](std::size_t column) {
    return is_among(headings[column], sure_probability_headings);
  };
  const auto is_likely = [&](std::size_t column) { return may_head_probabilities(headings[column]); };
  const auto warn = [&](std::size_t column, const char* cause) {
    notes.warn(place, fmt::format("column {} is read as {}", in_quotes(headings[column]), cause),
               fmt::format("to settle it, name the columns: --facts '{}{}(a,b)=FILE'",
                           columns.probability ? "p::" : "", request.predicate));
  };
  const auto sure = std::ranges::find_if(columns.arguments, is_sure);
  if (!columns.probability) {
    if (sure != columns.arguments.end()) warn(*sure, "an argument, and the rows as certain");
  } else if (sure != columns.arguments.end() && !is_sure(*columns.probability)) {
    const std::size_t column = *sure;
    warn(column, "the probability, though it is not the last");
    columns.arguments.erase(sure);
    columns.arguments.push_back(*std::exchange(columns.probability, column));
  } else if (!is_likely(*columns.probability) && std::ranges::any_of(columns.arguments, is_likely)) {
    warn(*columns.probability, "the probability, since it is the last");
  }
}

/// Only if each of the three parts has its heading.
void order_triple(Columns& columns, std::span<const std::string> headings) {
  const auto part = [&](std::size_t column) { return part_of_triple(headings[column]); };
  std::vector<std::size_t> ordered = columns.arguments;
  std::ranges::sort(ordered, {}, part);
  if (part(ordered[0]) == 0U && part(ordered[1]) == 1U && part(ordered[2]) == 2U) columns.arguments = ordered;
}

}  // namespace

bool is_among(std::string_view cell, std::string_view words) {
  return cell.find(' ') == std::string_view::npos &&
         words.find(fmt::format(" {} ", lower_case(cell))) != std::string_view::npos;
}

bool may_head_probabilities(std::string_view heading) {
  return is_among(heading, probability_headings);
}

std::optional<std::size_t> part_of_triple(std::string_view heading) {
  for (std::size_t part = 0; part < triple_headings.size(); ++part) {
    if (is_among(heading, triple_headings[part])) return part;
  }
  return std::nullopt;
}

void heed_headings(Columns& columns, const TableRequest& request, std::span<const std::string> headings,
                   const Place& place, Notes& notes) {
  find_probability(columns, request, headings, place, notes);
  if (request.holds_triples) order_triple(columns, headings);
}

Columns columns_under(std::span<const std::string> headings, const TableRequest& request, const Place& place,
                      Notes& notes) {
  if (request.names) return columns_by_name(*request.names, headings, place);
  Columns columns = columns_by_position(request, 0, headings.size(), place, notes);
  heed_headings(columns, request, headings, place, notes);
  return columns;
}

}  // namespace maybelog::read
