// Messages between processes that run the same version of maybelog. They are no format for storage.
//
// A message is a line that names the version and the kind, then values as they lie in memory, then a
// checksum.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>

#include "base/flat_array.hpp"

namespace maybelog::wire {

std::string_view version();

class Packer {
 public:
  template <typename T>
  void put(T value) requires std::is_arithmetic_v<T> || std::is_enum_v<T> {
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  void put_size(std::size_t size) { put(std::uint64_t{size}); }
  /// The elements must have no padding.
  template <typename T>
  void put_array(std::span<const T> values) {
    put_size(values.size());
    if (!values.empty()) bytes_.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
  }
  void put_text(std::string_view text) { put_array<char>(text); }
  void append(const Packer& other) { bytes_ += other.bytes_; }

  std::string finish(std::string_view kind) const;

 private:
  std::string bytes_;
};

/// Every member throws `Error` rather than read what is not there.
class Unpacker {
 public:
  /// Checks the version, the kind and the checksum.
  Unpacker(std::string_view message, std::string_view kind);

  template <typename T>
  T get() requires std::is_arithmetic_v<T> || std::is_enum_v<T> {
    T value;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }
  bool get_flag() { return get<std::uint8_t>() != 0; }
  /// A value of an enumeration that goes up to `last`.
  template <typename T>
  T get_up_to(T last) {
    const T value = get<T>();
    require(value <= last, "a value is out of range");
    return value;
  }
  /// The length of a list whose elements take at least `element_bytes` each.
  std::size_t get_size(std::size_t element_bytes = 1);
  template <typename T>
  FlatArray<T> get_array() {
    FlatArray<T> values;
    const std::size_t size = get_size(sizeof(T));
    if (size > 0) std::memcpy(values.extend(size), take(size * sizeof(T)).data(), size * sizeof(T));
    return values;
  }
  std::string_view get_text() { return take(get_size()); }

  void require(bool condition, std::string_view fault) const {
    if (!condition) refuse(fault);
  }
  void finish() const { require(rest_.empty(), "it goes on after its end"); }

 private:
  [[noreturn]] void refuse(std::string_view fault) const;
  std::string_view take(std::size_t size);

  std::string_view kind_;
  std::string_view rest_;
};

}  // namespace maybelog::wire
