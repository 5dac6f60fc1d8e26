// Cuts the queries into slices by the values of their arguments, so that each slice derives only a part of
// the model.
//
// A value in an answer was copied from some column of a table, or from a constant in a rule. So the values
// that a slice may have can be listed beforehand. They go in a table that the query's rule starts from, and
// magic sets do the rest. A query whose argument is computed cannot be cut there, and goes whole to the first
// slice.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "base/context.hpp"
#include "program/rule.hpp"
#include "store/relation.hpp"

namespace maybelog::rewrite {

/// The answers whose first arguments lie in these ranges. All ranges but the last hold at most one value. So
/// the answers of one slice after another come in their usual order.
struct Slice {
  /// In the standard order. It includes `from` and excludes `to`, and is open where it has neither.
  struct Range {
    std::optional<SymbolId> from;
    std::optional<SymbolId> to;
  };

  /// From the start of this slice to the end of a later one of the same cut.
  Slice through(const Slice& later) const;

  std::vector<Range> ranges;
};

class Slicer {
 public:
  /// The rules are those of `to_rules`. They and the database must outlive it.
  Slicer(const RuleSet& rules, const Database& database, Context& context);

  /// From two to so many parts, in order, with about as many rows behind each. None if it cannot be cut.
  std::vector<Slice> cut(Slice slice, std::size_t most_parts);
  /// The rules for one slice. Adds the tables of its values to a copy of the database.
  RuleSet restrict(const Slice& slice, Database& copy);

 private:
  using Column = std::pair<PredicateId, std::uint32_t>;
  /// Where the values of an argument come from.
  struct Sources {
    auto operator<=>(const Sources&) const = default;

    std::vector<Column> columns;
    std::vector<SymbolId> constants;
  };

  std::optional<Sources> find_sources(Column column) const;
  const std::optional<Sources>& sources_of(const Request& query, std::size_t position);
  std::optional<std::vector<const Sources*>> share_of(const Request& query, const Slice& slice);
  std::optional<std::vector<SymbolId>> sample(const Slice& slice);
  bool holds(const Slice::Range& range, SymbolId value) const;
  template <typename Visit>
  Row for_each_value(Column column, const Slice::Range& range, Row stride, const Visit& visit) const;
  Table list_values(std::span<const Sources* const> sources, const Slice& slice);

  const RuleSet& rules_;
  const Database& database_;
  Context& context_;
  Graph by_head_;
  std::vector<bool> has_ground_clauses_;              // By predicate
  std::map<Column, std::optional<Sources>> sources_;  // By argument of a query
};

}  // namespace maybelog::rewrite
