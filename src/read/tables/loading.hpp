// Reading many files on many threads. Taking a chunk from a file is quick and done in turn; parsing it is
// slow and done at once. That serves a pipe or a compressed file as it does a plain one, and every chunk
// knows its first line. Workers keep to files of their own while there are any, and then help the others.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>

#include "base/context.hpp"
#include "read/text/row_stream.hpp"
#include "store/table.hpp"

namespace maybelog::read {

class ChunkReader {
 public:
  virtual ~ChunkReader() = default;
  /// One worker at a time. Returns false at the end.
  virtual bool take(Chunk& chunk) = 0;
  /// Any number of workers at once.
  virtual void parse(const Chunk& chunk, Symbols::Interner& interner, Table& rows) const = 0;
};

/// What opening a file gives: a table of the right arity, and a reader for any rows that it still lacks.
struct Opened {
  Table rows{0};
  std::unique_ptr<ChunkReader> rest;
};

/// A reader that has no chunks calls it now and then, if there is one, to be rid of its rows so far. The
/// symbols may have been cleared by the time it returns.
using Drain = std::function<void(Table& rows)>;

struct Load {
  /// About how much there is to read. The largest files start first.
  std::size_t bytes = 0;
  std::function<Opened(Symbols::Interner&, const Drain&)> open;
};

/// A table for each load, with its rows in the file's order. Of several faults, throws the earliest in the
/// earliest file.
std::vector<Table> run_loads(std::span<const Load> loads, Context& context);

/// Gives `take` the rows of a file in order, some at a time. In between it calls `make_room`, which says
/// whether it has cleared the symbols.
void stream_load(const Load& load, Context& context, const Drain& take,
                 const std::function<bool()>& make_room);

}  // namespace maybelog::read
