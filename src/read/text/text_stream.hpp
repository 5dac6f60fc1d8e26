// The one place where bytes become text: UTF-8 with `\n` line ends and no byte-order mark.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "base/flat_array.hpp"
#include "base/source.hpp"
#include "read/text/byte_stream.hpp"
#include "read/text/encoding.hpp"

namespace maybelog::read {

class TextStream {
 public:
  /// A block of this size stays in a core's own cache from the system call until it is parsed.
  static constexpr std::size_t default_block_bytes = std::size_t{128} << 10;

  TextStream(std::unique_ptr<ByteStream> bytes, std::string name, Notes& notes,
             std::size_t block_bytes = default_block_bytes);

  /// Appends the next block to `text`. Throws `InputError` on what is not text.
  void read(FlatArray<char>& text);
  /// Appends a line end that the file lacks.
  void end_line(FlatArray<char>& text) {
    text.push_back('\n');
    ++line_;
  }

  bool at_end() const { return bytes_ == nullptr; }
  const std::string& name() const { return name_; }
  /// The line on which the next block starts.
  std::size_t line() const { return line_; }

 private:
  void read_block(FlatArray<char>& text);
  void read_bytes(FlatArray<char>& text, std::size_t wanted);

  // These work on the block that starts at `start` and ends `text`.
  bool decode(FlatArray<char>& text, std::size_t start);
  void remove_marks(FlatArray<char>& text, std::size_t start) const;
  void unify_line_ends(FlatArray<char>& text, std::size_t start);

  void choose_narrow_encoding(std::string_view bytes);
  [[noreturn]] void fail_after(std::string_view text) const;

  std::unique_ptr<ByteStream> bytes_;
  std::string name_;
  Notes* notes_;
  std::size_t block_bytes_;

  Encoding encoding_ = Encoding::ascii;
  std::string undecoded_;  // What the last block could not use, such as half a character
  std::string converted_;
  std::size_t line_ = 1;
  bool at_start_ = true;
  bool after_carriage_return_ = false;
};

}  // namespace maybelog::read
