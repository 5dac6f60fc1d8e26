// Ids are scoped enumerations, so that one kind cannot stand in for another.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

namespace maybelog {

template <typename Id>
requires std::is_enum_v<Id>
constexpr std::uint32_t index_of(Id id) {
  return static_cast<std::uint32_t>(id);
}

template <typename Id>
requires std::is_enum_v<Id>
constexpr Id id_at(std::size_t index) {
  return static_cast<Id>(index);
}

}  // namespace maybelog
