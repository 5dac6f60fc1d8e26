#pragma once

#include "base/workers.hpp"
#include "write/answer_table.hpp"

namespace maybelog::write {

/// Puts the answers in the standard order of their arguments, and returns the row that each had.
FlatArray<std::uint32_t> sort_group(AnswerGroup& group, const Symbols& symbols);
/// Sorts every group, with its probabilities.
void sort_answers(AnswerTable& table, const Symbols& symbols, Workers& workers);

}  // namespace maybelog::write
