// Constants that stay in a file, and how they take their place among the symbols of a process.
#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "base/id_map.hpp"

namespace maybelog {

enum class SymbolId : std::uint32_t {};
enum class SymbolKind : std::uint8_t { integer, real, text, compound };

/// A symbol as it is stored. A number has the eight bytes of its value.
struct Constant {
  bool operator==(const Constant&) const = default;

  SymbolKind kind;
  std::string_view bytes;
};

/// The standard order, for any but compounds.
std::strong_ordering compare(Constant left, Constant right);

/// Distinct constants in the standard order. Any thread may call any member, and any may throw `InputError`.
class Dictionary {
 public:
  virtual ~Dictionary() = default;

  /// Two dictionaries with one identity are the same.
  virtual std::uint64_t identity() const = 0;
  virtual std::uint32_t size() const = 0;
  /// Throws if there is no such number.
  virtual Constant at(std::uint32_t number) const = 0;

  std::optional<std::uint32_t> find(Constant wanted) const;
};

/// A dictionary's range of ids. A constant has its id there unless it had one before: as a symbol of the
/// process, or in a dictionary that was attached earlier.
class Attachment {
 public:
  Attachment(std::shared_ptr<const Dictionary> dictionary, SymbolId first, const Attachment* earlier);

  /// Ids are this far apart, so that each has an ordinal of its own.
  static constexpr std::uint32_t stride = 8;

  const Dictionary& dictionary() const { return *dictionary_; }
  const Attachment* earlier() const { return earlier_; }
  /// Notes that the process has this id already, if the dictionary has its constant.
  void meet(SymbolId id, Constant constant);

  /// Requires a number of the dictionary.
  SymbolId id_of(std::uint32_t number) const {
    if (const std::uint32_t older = older_ids_.find(number); older != IdMap::none) return SymbolId{older};
    return earlier_ == nullptr ? own_id(number) : *find(dictionary_->at(number), number);
  }
  /// Nothing if the id is outside this range.
  std::optional<std::uint32_t> own_number(SymbolId id) const {
    const std::uint32_t number = (static_cast<std::uint32_t>(id) - first_) / stride;
    return number < size_ ? std::optional(number) : std::nullopt;
  }
  /// For a symbol that the process had when the dictionary was attached.
  std::optional<std::uint32_t> older_number(SymbolId id) const;
  /// The id that this dictionary or an earlier one gives to a constant that the process did not have.
  std::optional<SymbolId> find(Constant constant, std::optional<std::uint32_t> number = {}) const;

 private:
  SymbolId own_id(std::uint32_t number) const { return SymbolId{first_ + number * stride}; }

  std::shared_ptr<const Dictionary> dictionary_;
  std::uint32_t first_;
  std::uint32_t size_;
  const Attachment* earlier_;
  IdMap older_ids_;      // By number
  IdMap older_numbers_;  // By id
};

}  // namespace maybelog
