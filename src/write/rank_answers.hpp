#pragma once

#include <optional>

#include "write/answer_table.hpp"

namespace maybelog::write {

/// Of each query, leaves the answers that may be among its `best` and may have a probability of `above` or
/// more. With `best`, the most probable come first, and an answer to several queries stays only with the
/// first of them. The groups must be sorted.
void rank_answers(AnswerTable& table, std::optional<std::size_t> best, double above, const Symbols& symbols);

}  // namespace maybelog::write
