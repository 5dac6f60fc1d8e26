// Which columns of a table are a predicate's arguments, and which is its probability.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/source.hpp"
#include "maybelog/options.hpp"

namespace maybelog::read {

/// The `p` and the `a,b` of `p::PRED(a,b)=PATH`.
struct ColumnNames {
  std::vector<std::string> arguments;
  std::optional<std::string> probability;
};

/// What is asked of a table.
struct TableRequest {
  /// The arity that a table with this many columns serves. Of two, it takes the wider: serving both would
  /// give `P::t(X) :- t(X,P).` two coins to a row.
  std::optional<std::uint32_t> arity_for(std::size_t width) const;

  std::string predicate;
  std::vector<std::uint32_t>
      arities;  ///< Those at which the program uses the predicate. With none, any will do.
  std::optional<ColumnNames> names;
  Header header = Header::detect;
  /// The rows are head, relation and tail, and a relation is text even where it spells a number.
  bool holds_triples = false;
  /// Where any arity will do: whether the last of several columns is the probability.
  bool guesses_probability = false;
  /// The table is VLog's: it has no header or comments, and a cell may spell an RDF literal.
  bool is_vlog = false;
  /// If the user has named one.
  std::optional<char> delimiter;
};

struct Columns {
  std::vector<std::size_t> arguments;
  std::optional<std::size_t> probability;
};

/// Takes `width` columns in order, from `first` on. Throws, pointing at `place`, if no arity fits them.
Columns columns_by_position(const TableRequest& request, std::size_t first, std::size_t width,
                            const Place& place, Notes& notes);

/// How many of `names` are among `headings`.
std::size_t count_headed(const ColumnNames& names, std::span<const std::string> headings);
/// Case matters only where two headings differ in nothing else. Throws unless each name heads one column.
Columns columns_by_name(const ColumnNames& names, std::span<const std::string> headings, const Place& place);

/// `1 cell`, `2 cells`
std::string counted(std::size_t count, std::string_view noun);
/// Says that a row has `count` cells, in a table of another `width`.
std::string wrong_width(std::size_t count, std::size_t width);

}  // namespace maybelog::read
