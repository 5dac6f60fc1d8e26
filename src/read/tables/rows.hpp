// Facts from values in memory. Messages and origins call the rows `name`, and count them from 1 as its lines.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "maybelog/answers.hpp"
#include "store/table.hpp"

namespace maybelog::read {

/// Requires at least one row, and a probability for each or for none.
Table read_rows(std::span<const std::vector<Value>> rows, std::span<const double> probabilities,
                const std::string& name, Symbols& symbols);

/// Makes a choice of the rows that agree in their first `key` arguments, and returns how many choices there
/// are. Throws `InputError` if the probabilities of one add up to more than 1.
std::uint32_t form_choices(Table& table, std::size_t key, const std::string& name);

}  // namespace maybelog::read
