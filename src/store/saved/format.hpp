// Version 1 of the saved database, as docs/saved.md describes it. Users keep these files, so nothing here may
// ever change: another layout is another version, and this one must still be read.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace maybelog::saved {

/// Numbers are stored with their least significant byte first, and are read where they lie.
inline constexpr bool is_byte_order_native = std::endian::native == std::endian::little;

inline constexpr std::array<char, 8> magic{'\x89', 'm', 'a', 'y', 'b', 'e', '\r', '\n'};
inline constexpr std::uint64_t version = 1;
/// Each block of the file has a checksum.
inline constexpr std::uint64_t block_bytes = 4096;
/// Each array starts at a multiple of this.
inline constexpr std::uint64_t alignment = 8;

/// An `Offset` counts bytes from the start of the file.
using Offset = std::uint64_t;

/// A constant: its number in the dictionary, or from `first_integer` on an integer of 31 bits. Within each of
/// these two ranges, codes rise in the standard order.
using Code = std::uint32_t;
inline constexpr Code first_integer = 1U << 31;
inline constexpr std::int64_t least_integer = -(1 << 30);

/// The first byte of an entry of the dictionary.
enum class Tag : std::uint8_t { integer = 0, real = 1, text = 2 };

/// Every version starts with `magic` and `version`, and has its `checksum` in this place.
struct Header {
  std::array<char, 8> magic;
  std::uint64_t version;
  std::uint64_t file_bytes;
  Offset directory;
  Offset checksums;        ///< Of the blocks, which end here
  std::uint64_t identity;  ///< A hash of all the blocks
  std::uint64_t checksum;  ///< Of the fields above
};

/// After it come the tables' heads.
struct Directory {
  std::uint64_t constant_count;
  Offset starts;  ///< The `Offset` of each entry, and of the end of the last
  std::uint64_t table_count;
  std::uint64_t rdf_files;  ///< How many files its blank nodes are numbered by; 0 if it has none
};

/// After it come the heads of its columns. Several tables may serve one predicate.
struct TableHead {
  std::uint64_t name;  ///< A `Code`
  std::uint64_t arity;
  std::uint64_t rows;
  std::uint64_t repeats;  ///< At least as many as there are rows that repeat an earlier one
  Offset cells;           ///< `Code`s, row after row
  Offset probabilities;   ///< A double for each row; 0 if the rows are certain
  Offset choices;         ///< 32 bits for each row, all set if it is in no choice; 0 if none is
  std::uint64_t choice_count;
  Offset runs;
  std::uint64_t run_count;
};

/// Rows from consecutive lines of one file.
struct Run {
  std::uint32_t first_row;
  Code file;
  std::uint32_t line;  ///< 0 if the file has no lines
};

/// An entry of an index: a row in the lower half, and its code in the column above it.
using IndexEntry = std::uint64_t;

struct ColumnHead {
  struct Common {
    Code code;
    std::uint32_t rows;
  };

  Offset index;  ///< An `IndexEntry` for each row, ascending
  std::uint64_t distinct;
  std::uint64_t equal_pairs;  ///< The sum of the squares of the codes' numbers of rows
  /// The codes with the most rows, the commonest first. Those left over have no rows.
  std::array<Common, 16> common;
};

static_assert(sizeof(Header) == 56 && sizeof(Directory) == 32 && sizeof(TableHead) == 80 &&
              sizeof(Run) == 12 && sizeof(ColumnHead) == 152);

/// XXH3, with 64 bits. A block's seed is its number, and that of all else is 0.
std::uint64_t hash(const void* bytes, std::size_t size, std::uint64_t seed = 0);

}  // namespace maybelog::saved
