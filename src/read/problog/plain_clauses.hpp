// Large programs are generated, and nearly all their clauses are as plain as `0.2::a(x); 0.8::a(y) :- b(1),
// \+c.` Those are read here straight from the bytes, with no tokens and no syntax tree. Whatever is not so
// plain, or is wrong, is left to the parser, which would make the same of the plain ones.
#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "program/clause.hpp"

namespace maybelog::read {

class PlainClauses {
 public:
  PlainClauses(const Source& source, Symbols& symbols)
      : source_(source), text_(source.text().c_str()), symbols_(symbols) {}

  /// The clause that starts at `offset`, if it is plain. `offset` then moves past its dot.
  std::optional<Clause> read(std::size_t& offset);

 private:
  Location here() const { return {&source_, static_cast<std::size_t>(at_ - text_)}; }
  void skip_spaces();
  /// Skips the sign and the spaces after it, if it comes next.
  bool accept(std::string_view sign);
  // These return false if the text is anything else.
  bool read_heads();
  bool read_body(Goal& body);
  bool read_atom(Term& atom);
  bool read_name(Term& name);
  bool read_number(Term& number);
  /// Sets `term` to what is spelt from its place up to here. `make` interns a spelling that is not
  /// remembered.
  template <typename Make>
  bool intern(Term& term, const Make& make);

  const Source& source_;
  const char* text_;
  const char* at_ = nullptr;  // The text ends in a zero, which stops every loop
  Symbols& symbols_;
  std::vector<Head> heads_;
  std::vector<Goal> goals_;
  std::vector<Term> arguments_;
  /// Programs repeat their constants, and finding one here spares converting and interning it.
  std::array<std::pair<std::string_view, SymbolId>, 1024> recent_{};
};

}  // namespace maybelog::read
