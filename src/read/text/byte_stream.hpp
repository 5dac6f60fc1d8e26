// The bytes of a file, a pipe or a buffer. Compression is known by its first bytes, never by a name, and
// is undone on the way.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace maybelog {
class Budget;
}

namespace maybelog::read {

class ByteStream {
 public:
  virtual ~ByteStream() = default;
  /// Fills `buffer`, unless the stream ends first, and returns the number of bytes.
  virtual std::size_t read(char* buffer, std::size_t size) = 0;
};

/// What messages call the file at `path`.
std::string display_name(const std::string& path);

/// `-` is standard input. A `budget` can end the wait for a slow pipe.
std::unique_ptr<ByteStream> open_file(const std::string& path, Budget* budget);
/// `bytes` must outlive the stream. Messages call them `name`.
std::unique_ptr<ByteStream> open_bytes(std::string_view bytes, const std::string& name);

}  // namespace maybelog::read
