#include "read/text/text_file.hpp"

#include "read/text/text_stream.hpp"

namespace maybelog::read {
namespace {

/// Far above any program, and it keeps a small compressed file from filling the memory.
constexpr std::size_t max_program_bytes = std::size_t{1} << 30;

std::string read_all(TextStream stream) {
  std::string text;
  for (FlatArray<char> block; !stream.at_end(); block.clear()) {
    stream.read(block);
    if (text.size() + block.size() > max_program_bytes) {
      throw InputError({stream.name()}, "this file holds more than 1 GB of text",
                       "give large sets of facts as tables, with --facts");
    }
    text.append(block.data(), block.size());
  }
  return text;
}

}  // namespace

std::string read_text_file(const std::string& path, Notes& notes) {
  return read_all({open_file(path, nullptr), display_name(path), notes});
}

std::string decode_text(std::string_view bytes, const std::string& name, Notes& notes) {
  return read_all({open_bytes(bytes, name), name, notes});
}

}  // namespace maybelog::read
