// A symbol's id means nothing in another process. A message starts with the symbols that it uses, and from
// then on names each by its position.
#pragma once

#include <vector>

#include "base/id_map.hpp"
#include "program/term.hpp"
#include "wire/bytes.hpp"

namespace maybelog::wire {

class SymbolPacker : public Packer {
 public:
  explicit SymbolPacker(const Symbols& symbols) : symbols_(symbols) {}

  void put_symbol(SymbolId symbol) { put(position_of(symbol)); }
  void put_signature(Signature signature);
  std::string finish(std::string_view kind) const;

 private:
  std::uint32_t position_of(SymbolId symbol);
  /// Requires that the parts of a compound have positions.
  void define(SymbolId symbol);
  std::uint32_t& position(SymbolId symbol);

  const Symbols& symbols_;
  Packer definitions_;
  std::uint32_t count_ = 0;
  IdMap positions_;
  std::uint32_t position_of_last_id_ = IdMap::none;  // That id is the one key which an IdMap cannot hold.
};

class SymbolUnpacker : public Unpacker {
 public:
  SymbolUnpacker(std::string_view message, std::string_view kind, Symbols& symbols);

  SymbolId get_symbol();
  Signature get_signature();

 private:
  SymbolId get_definition();

  Symbols& symbols_;
  std::vector<SymbolId> by_position_;
};

}  // namespace maybelog::wire
