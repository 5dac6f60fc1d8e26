// Rows that pass through on their way elsewhere, so that neither they nor their constants need all fit in
// memory.
#pragma once

#include <functional>
#include <string_view>

#include "base/budget.hpp"
#include "store/table.hpp"

namespace maybelog::read {

class RowSink {
 public:
  virtual ~RowSink() = default;

  /// Those in which it takes rows.
  virtual Symbols& symbols() = 0;
  /// Either all the rows have coins, or none has. Their choices are whole, and numbered from 0.
  virtual void add(std::string_view predicate, const Table& rows) = 0;
  /// Says whether it has cleared its symbols.
  virtual bool make_room() = 0;
};

/// So many rows pass at a time, where the reader has no chunks of its own.
inline constexpr Row portion_rows = 1 << 14;

/// Gives the sink the rows of a table in other symbols, but for those that `leaves_out`.
void copy_rows(std::string_view predicate, const Table& table, const Symbols& symbols, RowSink& sink,
               Budget& budget, const std::function<bool(Origin)>& leaves_out = {});

}  // namespace maybelog::read
