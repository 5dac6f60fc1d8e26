// One answer as one line, in each format.
//
//     text    path(a,b):<tab>0.78
//     csv     atom,probability,lower,upper,kind,predicate,arg1,arg2    (tsv likewise)
//     jsonl   {"atom":"path(a,b)","predicate":"path","args":["a","b"],"probability":0.78,...}
#pragma once

#include <string>

#include "write/answer_table.hpp"

namespace maybelog::write {

struct Layout {
  Format format = Format::text;
  std::size_t argument_columns = 0;  ///< The highest arity: every row of a table is equally long
};

std::string_view name_of(Kind kind);

/// Empty for the formats that have no header.
std::string header_line(Layout layout);

/// Appends answers of one group to a text.
class AnswerLines {
 public:
  AnswerLines(std::string& out, const AnswerGroup& group, Layout layout, const Symbols& symbols);

  void add(std::span<const SymbolId> arguments, const Probability& probability);

 private:
  void add_atom(std::span<const SymbolId> arguments);
  void add_text(std::span<const SymbolId> arguments, const Probability& probability);
  void add_row(std::span<const SymbolId> arguments, const Probability& probability);
  void add_json(std::span<const SymbolId> arguments, const Probability& probability);
  /// A text as it is, and anything else as printed.
  void add_argument(SymbolId argument);
  bool is_number(SymbolId argument) const;

  std::string& out_;
  const AnswerGroup& group_;
  Layout layout_;
  const Symbols& symbols_;
  std::string predicate_;  // Escaped for the format
};

}  // namespace maybelog::write
