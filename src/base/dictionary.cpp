#include "base/dictionary.hpp"

#include <cstring>

#include "base/ids.hpp"

namespace maybelog {
namespace {

/// Its 64 bits of mantissa hold an integer or a double without rounding.
long double number_in(Constant constant) {
  const auto as = [&](auto value) -> long double {
    std::memcpy(&value, constant.bytes.data(), sizeof value);
    return value;
  };
  return constant.kind == SymbolKind::real ? as(0.0) : as(std::int64_t{0});
}

}  // namespace

std::strong_ordering compare(Constant left, Constant right) {
  if (left.kind == SymbolKind::text && right.kind == SymbolKind::text) return left.bytes <=> right.bytes;
  if (left.kind == SymbolKind::text || right.kind == SymbolKind::text) return left.kind <=> right.kind;
  if (number_in(left) == number_in(right)) return right.kind <=> left.kind;
  return number_in(left) < number_in(right) ? std::strong_ordering::less : std::strong_ordering::greater;
}

std::optional<std::uint32_t> Dictionary::find(Constant wanted) const {
  for (std::uint32_t low = 0, high = size(); low < high;) {
    const std::uint32_t middle = low + (high - low) / 2;
    const std::strong_ordering order = compare(at(middle), wanted);
    if (order == 0) return middle;
    if (order < 0) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return std::nullopt;
}

Attachment::Attachment(std::shared_ptr<const Dictionary> dictionary, SymbolId first,
                       const Attachment* earlier)
    : dictionary_(std::move(dictionary)),
      first_(index_of(first)),
      size_(dictionary_->size()),
      earlier_(earlier) {}

void Attachment::meet(SymbolId id, Constant constant) {
  const std::optional<std::uint32_t> number = dictionary_->find(constant);
  if (!number) return;
  older_ids_[*number] = index_of(id);
  older_numbers_[index_of(id)] = *number;
}

std::optional<std::uint32_t> Attachment::older_number(SymbolId id) const {
  if (const std::uint32_t number = older_numbers_.find(index_of(id)); number != IdMap::none) return number;
  for (const Attachment* other = earlier_; other != nullptr; other = other->earlier_) {
    if (const auto number = other->own_number(id)) return dictionary_->find(other->dictionary_->at(*number));
  }
  return std::nullopt;
}

std::optional<SymbolId> Attachment::find(Constant constant, std::optional<std::uint32_t> number) const {
  std::optional<SymbolId> earliest;
  for (const Attachment* each = this; each != nullptr; each = each->earlier_, number.reset()) {
    if (!number) number = each->dictionary_->find(constant);
    if (number) earliest = each->own_id(*number);
  }
  return earliest;
}

}  // namespace maybelog
