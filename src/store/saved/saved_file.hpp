// A saved database, mapped into memory. Opening it reads only the directory. Each block is checked when it is
// first touched, so a query pays for what it reads, and a damaged block throws `InputError` before it is
// used.
#pragma once

#include <atomic>
#include <cstring>
#include <string>
#include <vector>

#include "base/dictionary.hpp"
#include "base/flat_array.hpp"
#include "store/saved/format.hpp"

namespace maybelog {

/// Any thread may call any member.
class SavedFile final : public Dictionary {
 public:
  /// Its arrays lie within the file.
  struct Entry {
    std::string name;
    saved::TableHead head;
    std::vector<saved::ColumnHead> columns;
  };

  /// Whether a regular file starts as one does.
  static bool is_at(const std::string& path);
  explicit SavedFile(std::string path);

  const std::string& path() const { return path_; }
  /// As it was when the file was opened.
  const std::string& absolute_path() const { return absolute_path_; }
  const std::vector<Entry>& tables() const { return tables_; }
  std::uint32_t rdf_files() const { return static_cast<std::uint32_t>(directory_.rdf_files); }

  std::uint64_t identity() const override { return header_.identity; }
  std::uint32_t size() const override { return static_cast<std::uint32_t>(directory_.constant_count); }
  Constant at(std::uint32_t number) const override;

  /// Requires an element of an array that lies within the file.
  template <typename T>
  T element(saved::Offset array, std::uint64_t position) const {
    T value;
    std::memcpy(&value, checked(array + position * sizeof(T), sizeof(T)), sizeof(T));
    return value;
  }

  /// Where an element lies. Its block may be damaged, so this is only for prefetching.
  template <typename T>
  const char* unchecked(saved::Offset array, std::uint64_t position) const {
    return data() + array + position * sizeof(T);
  }

  /// For what the checksums cannot show: that the writer was at fault.
  void require(bool condition, const char* fault) const {
    if (!condition) [[unlikely]]
      refuse(fault);
  }

 private:
  const char* data() const { return static_cast<const char*>(mapping_.data()); }
  const char* checked(saved::Offset offset, std::uint64_t size) const {
    for (std::uint64_t block = offset / saved::block_bytes; block * saved::block_bytes < offset + size;
         ++block) {
      if (!is_checked_[block].load(std::memory_order_relaxed)) [[unlikely]]
        check(block);
    }
    return data() + offset;
  }
  void check(std::uint64_t block) const;
  [[noreturn]] void refuse(const std::string& fault) const;

  void map();
  void read_header();
  void require_array(saved::Offset array, std::uint64_t count, std::uint64_t element_bytes) const;
  template <typename T>
  T take(saved::Offset& next) const;
  Entry read_table(saved::Offset& next) const;

  std::string path_;
  std::string absolute_path_;
  Block mapping_;
  saved::Header header_{};
  saved::Directory directory_{};
  std::vector<Entry> tables_;
  mutable std::vector<std::atomic<bool>> is_checked_;  // By block
};

}  // namespace maybelog
