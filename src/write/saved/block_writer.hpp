// Writes a saved database from its start to its end, and takes the checksum of each block on the way.
#pragma once

#include "base/spill.hpp"
#include "store/saved/format.hpp"

namespace maybelog::write {

class BlockWriter {
 public:
  /// Throws `Error` at once if there can be no file at `path`.
  explicit BlockWriter(const std::string& path);

  /// Where the file will be, and so where there is room for its parts.
  const std::string& folder() const { return folder_; }

  saved::Offset size() const { return written_ + buffer_.size(); }
  /// Returns where it starts.
  saved::Offset start_array();
  void append(std::span<const char> bytes);
  template <typename T>
  void append_values(std::span<const T> values) {
    append({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
  }
  template <typename T>
  void append_value(const T& value) {
    append_values<T>({&value, 1});
  }
  void append(const Spill& spill, std::uint64_t offset, std::uint64_t size);

  /// Adds the checksums and the header, and only then replaces the file at the path.
  void finish(saved::Offset directory);

 private:
  void flush();

  std::string path_;
  std::string folder_;
  Draft draft_;
  std::uint64_t written_ = 0;
  FlatArray<char> buffer_;
  Spill checksums_;
};

}  // namespace maybelog::write
