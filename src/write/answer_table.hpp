// Answers as flat arrays, and their printed forms.
#pragma once

#include <iosfwd>
#include <vector>

#include "base/workers.hpp"
#include "lineage/probability.hpp"
#include "maybelog/answers.hpp"
#include "program/term.hpp"

namespace maybelog::write {

/// The answers of one predicate, or under `--best` of one query clause.
struct AnswerGroup {
  Signature signature;
  bool negated = false;   ///< The answers are `\+atom`
  std::size_t first = 0;  ///< Its first answer's position among all answers
  std::size_t size = 0;
  FlatArray<SymbolId> cells;                 ///< The arguments, answer after answer
  std::vector<std::uint32_t> query_columns;  ///< As in `Request`

  std::span<const SymbolId> arguments(std::size_t row) const {
    return {cells.data() + row * signature.arity, signature.arity};
  }
};

struct AnswerTable {
  std::vector<AnswerGroup> groups;
  FlatArray<Probability> probabilities;
};

Answer answer_at(const AnswerTable& table, std::size_t index, const Symbols& symbols);
/// The `atom` of each answer. The table needs no probabilities.
std::vector<std::string> atoms_of(const AnswerTable& table, const Symbols& symbols);

/// Throws `Error` if the stream fails.
void write_answers(std::ostream& stream, const AnswerTable& table, Format format, const Symbols& symbols,
                   Workers& workers);

}  // namespace maybelog::write
