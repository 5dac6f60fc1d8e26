#include "wire/symbols.hpp"

namespace maybelog::wire {

void SymbolPacker::put_signature(Signature signature) {
  put_symbol(signature.name);
  put(signature.arity);
}

std::string SymbolPacker::finish(std::string_view kind) const {
  Packer whole;
  whole.put_size(count_);
  whole.append(definitions_);
  whole.append(*this);
  return whole.finish(kind);
}

std::uint32_t& SymbolPacker::position(SymbolId symbol) {
  return index_of(symbol) == IdMap::none ? position_of_last_id_ : positions_[index_of(symbol)];
}

// Compounds nest without limit, so their parts wait on a stack of our own.
std::uint32_t SymbolPacker::position_of(SymbolId symbol) {
  if (const std::uint32_t known = position(symbol); known != IdMap::none) return known;
  for (std::vector<SymbolId> pending{symbol}; !pending.empty();) {
    const SymbolId next = pending.back();
    const std::size_t waiting = pending.size();
    if (symbols_.kind(next) == SymbolKind::compound) {
      if (position(symbols_.functor_of(next)) == IdMap::none) pending.push_back(symbols_.functor_of(next));
      for (const SymbolId part : symbols_.arguments_of(next)) {
        if (position(part) == IdMap::none) pending.push_back(part);
      }
    }
    if (pending.size() > waiting) continue;
    pending.pop_back();
    if (position(next) == IdMap::none) define(next);
  }
  return position(symbol);
}

void SymbolPacker::define(SymbolId symbol) {
  definitions_.put(symbols_.kind(symbol));
  switch (symbols_.kind(symbol)) {
    case SymbolKind::integer: definitions_.put(symbols_.integer_of(symbol)); break;
    case SymbolKind::real: definitions_.put(symbols_.real_of(symbol)); break;
    case SymbolKind::text: definitions_.put_text(symbols_.text_of(symbol)); break;
    case SymbolKind::compound:
      definitions_.put(position(symbols_.functor_of(symbol)));
      definitions_.put_size(symbols_.arguments_of(symbol).size());
      for (const SymbolId part : symbols_.arguments_of(symbol)) definitions_.put(position(part));
  }
  position(symbol) = count_++;
}

SymbolUnpacker::SymbolUnpacker(std::string_view message, std::string_view kind, Symbols& symbols)
    : Unpacker(message, kind), symbols_(symbols) {
  for (std::size_t left = get_size(); left > 0; --left) by_position_.push_back(get_definition());
}

SymbolId SymbolUnpacker::get_symbol() {
  const auto position = get<std::uint32_t>();
  require(position < by_position_.size(), "it names a constant that it lacks");
  return by_position_[position];
}

Signature SymbolUnpacker::get_signature() {
  const SymbolId name = get_symbol();
  require(symbols_.kind(name) == SymbolKind::text, "the name of a predicate is no text");
  return {name, get_up_to(std::uint32_t{max_arity})};
}

SymbolId SymbolUnpacker::get_definition() {
  switch (get_up_to(SymbolKind::compound)) {
    case SymbolKind::integer: return symbols_.integer(get<std::int64_t>());
    case SymbolKind::real: return symbols_.real(get<double>());
    case SymbolKind::text: return symbols_.text(get_text());
    case SymbolKind::compound: break;
  }
  const SymbolId functor = get_symbol();
  std::vector<SymbolId> arguments(get_size());
  require(!arguments.empty(), "a compound term has no arguments");
  for (SymbolId& argument : arguments) argument = get_symbol();
  return symbols_.compound(functor, arguments);
}

}  // namespace maybelog::wire
