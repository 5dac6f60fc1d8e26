// Tokens to syntax trees, by operator precedence. Only brackets recurse: a chain of operators waits on a
// stack and its tree lies in flat arrays, so that a body or a choice may have any number of parts.
#pragma once

#include <string_view>

#include "read/problog/lexer.hpp"

namespace maybelog::read {

enum class SyntaxId : std::uint32_t {};

struct Syntax {
  enum class Kind : std::uint8_t {
    structure,  ///< A name, with or without arguments
    variable,
    number,
    list,       ///< Its parts are the elements, and then the tail
    aggregate,  ///< `name<Variable>`
  };

  bool is(std::string_view functor, std::size_t arity) const {
    return kind == Kind::structure && size == arity && name == functor;
  }

  Kind kind = Kind::structure;
  std::string_view name;
  Location location;  ///< Of its name, which for an infix operator is not its start
  SymbolId number{};
  std::uint32_t first_part = 0;
  std::uint32_t size = 0;
};

class Parser {
 public:
  Parser(const Source& source, Symbols& symbols, Notes& notes);

  /// The next token, not yet consumed.
  const Token& token() const { return token_; }
  Location location() const { return {&source_, token_.begin}; }
  bool at_end() const { return token_.kind == Token::Kind::end_of_text; }
  bool accept(std::string_view spelling) {
    if (!token_.is(spelling)) return false;
    advance();
    return true;
  }

  /// Goes on from the end of a sentence that another has read.
  void skip_to(std::size_t offset);

  enum class Dot : std::uint8_t { required, optional };
  /// Reads a term and the dot after it. The trees of earlier sentences are forgotten.
  const Syntax& read_sentence(Dot dot = Dot::required);

  const Syntax& part(const Syntax& whole, std::size_t index) const {
    return nodes_[index_of(parts_[whole.first_part + index])];
  }

 private:
  enum class Comma : std::uint8_t { joins, separates };
  /// An operator whose last operand is still being read.
  struct Waiting {
    const Operator* op;
    bool is_prefix;
    std::size_t offset;
  };

  void advance();
  void read_term(Comma comma);
  void read_operand();
  void reduce_before(const Operator& infix, std::size_t floor);
  void reduce();
  void read_negative_number(const Token& minus);
  bool read_head_aggregate(const Token& function);
  void read_arguments(const Token& functor);
  void read_group(const Token& open);
  void read_list(const Token& open);
  void read_separated_terms();
  void enter(const Token& open);
  void leave(const Token& open);
  bool opens_arguments() const { return token_.is("(") && token_.begin == previous_.end; }

  void push_number(const Token& number, bool is_negative, std::size_t offset);
  /// Makes a node of the last `size` operands, which it replaces.
  Syntax& push(Syntax::Kind kind, std::string_view name, std::size_t offset, std::size_t size = 0);

  const Source& source_;
  Symbols& symbols_;
  Lexer lexer_;
  Token previous_;
  Token token_;
  std::size_t depth_ = 0;

  FlatArray<Syntax> nodes_;
  FlatArray<SyntaxId> parts_;
  FlatArray<SyntaxId> operands_;
  FlatArray<Waiting> waiting_;
};

}  // namespace maybelog::read
