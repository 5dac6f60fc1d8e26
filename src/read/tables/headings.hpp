// What the headings of a table say about its columns, where the user has named none.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "read/tables/columns.hpp"

namespace maybelog::read {

/// In any case. Each of `words` stands between two spaces.
bool is_among(std::string_view cell, std::string_view words);

/// Some of these, such as `weight` or `p`, may as well head an argument.
bool may_head_probabilities(std::string_view heading);
/// 0 for the head, 1 for the relation and 2 for the tail.
std::optional<std::size_t> part_of_triple(std::string_view heading);

/// Corrects columns that were taken by position, or warns where the headings only cast doubt on them.
void heed_headings(Columns& columns, const TableRequest& request, std::span<const std::string> headings,
                   const Place& place, Notes& notes);

/// For a table that always has headings: the columns that the request names, or else all of them.
Columns columns_under(std::span<const std::string> headings, const TableRequest& request, const Place& place,
                      Notes& notes);

}  // namespace maybelog::read
