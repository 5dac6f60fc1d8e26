#pragma once

#include "base/workers.hpp"
#include "write/answer_table.hpp"

namespace maybelog::write {

/// Puts each group's answers in the standard order of their arguments.
void sort_answers(AnswerTable& table, const Symbols& symbols, Workers& workers);

}  // namespace maybelog::write
