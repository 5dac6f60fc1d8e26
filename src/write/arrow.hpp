// Answers as an Arrow table: atom, probability, lower, upper, kind, predicate, arg1, arg2 and so on.
#pragma once

#include <memory>

#include "maybelog/arrow.hpp"
#include "write/answer_table.hpp"

namespace maybelog::write {

/// An argument's column holds integers or reals if all its values are such, and otherwise strings. It is null
/// for an answer with fewer arguments. Batches are made as they are asked for, and outlive the stream.
void write_arrow(ArrowArrayStream& stream, std::shared_ptr<const AnswerTable> table,
                 std::shared_ptr<const Symbols> symbols);

}  // namespace maybelog::write
