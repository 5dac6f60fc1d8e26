// Why a ground atom has no proof: for each rule whose head matches it, the first goal that fails.
//
// The engine itself finds that out. Each round asks, for all rules at once, whether the goals that have held
// so far still hold together with one more.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "maybelog/explanation.hpp"
#include "rewrite/definitions.hpp"
#include "write/answer_table.hpp"

namespace maybelog::explain {

struct Unproved {
  Signature signature;
  std::span<const SymbolId> arguments;
  std::vector<Failure>* failures;  ///< To be filled in
};

/// Grounds the program with these rules and queries in place of its own queries, and lists the answers.
/// Throws `InputError` and `Stopped`.
using Ask = std::function<write::AnswerTable(std::span<const Clause>)>;

void find_failures(std::span<const Unproved> atoms, const rewrite::Definitions& definitions, const Ask& ask,
                   Symbols& symbols);

}  // namespace maybelog::explain
