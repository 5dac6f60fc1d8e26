#include "write/saved/block_writer.hpp"

#include <filesystem>

#include <unistd.h>

#include "maybelog/error.hpp"

namespace maybelog::write {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_bytes = 256 * saved::block_bytes;
/// As many as Linux follows.
constexpr int max_links = 40;

/// The file that is to be replaced: a link stays, and leads to the new one.
std::string target_of(const std::string& path) {
  if (!saved::is_byte_order_native) throw Error("saved databases need a little-endian processor");
  fs::path target = fs::absolute(path);
  std::error_code ignored;
  const fs::file_type type = fs::status(target, ignored).type();
  if (type != fs::file_type::regular && type != fs::file_type::not_found)
    throw Error("cannot write " + path + ": a saved database must be a regular file");
  if (type == fs::file_type::regular && access(target.c_str(), W_OK) != 0)
    throw Error("cannot write " + path + ": " + std::generic_category().message(errno));
  for (int link = 0; link < max_links && fs::is_symlink(target, ignored); ++link)
    target = target.parent_path() / fs::read_symlink(target);
  return target;
}

}  // namespace

BlockWriter::BlockWriter(const std::string& path)
    : path_(target_of(path)),
      folder_(fs::path(path_).parent_path()),
      draft_(folder_, path),
      buffer_(sizeof(saved::Header), 0),
      checksums_(folder_, buffer_bytes) {}

saved::Offset BlockWriter::start_array() {
  while (size() % saved::alignment != 0) append_value('\0');
  return size();
}

void BlockWriter::append(std::span<const char> bytes) {
  while (!bytes.empty()) {
    const std::size_t count = std::min(bytes.size(), buffer_bytes - buffer_.size());
    buffer_.append(bytes.first(count));
    bytes = bytes.subspan(count);
    if (buffer_.size() == buffer_bytes) flush();
  }
}

void BlockWriter::append(const Spill& spill, std::uint64_t offset, std::uint64_t size) {
  for (const std::uint64_t end = offset + size; offset < end;) {
    const std::size_t count = std::min<std::uint64_t>(end - offset, buffer_bytes - buffer_.size());
    spill.read(std::exchange(offset, offset + count), buffer_.extend(count), count);
    if (buffer_.size() == buffer_bytes) flush();
  }
}

void BlockWriter::flush() {
  for (std::size_t start = 0; start < buffer_.size(); start += saved::block_bytes) {
    const std::size_t begin = written_ + start == 0 ? sizeof(saved::Header) : start;
    const std::size_t end = std::min(start + saved::block_bytes, buffer_.size());
    const std::uint64_t checksum =
        saved::hash(&buffer_[begin], end - begin, (written_ + start) / saved::block_bytes);
    checksums_.append(&checksum, sizeof checksum);
  }
  draft_.write(written_, buffer_.data(), buffer_.size());
  written_ += buffer_.size();
  buffer_.clear();
}

void BlockWriter::finish(saved::Offset directory) {
  start_array();
  flush();
  FlatArray<std::uint64_t> checksums = checksums_.take<std::uint64_t>();
  const std::size_t bytes = checksums.size() * sizeof(std::uint64_t);
  saved::Header header{.magic = saved::magic,
                       .version = saved::version,
                       .file_bytes = written_ + bytes,
                       .directory = directory,
                       .checksums = written_,
                       .identity = saved::hash(checksums.data(), bytes)};
  header.checksum = saved::hash(&header, offsetof(saved::Header, checksum));
  for (std::uint64_t& checksum : checksums) checksum ^= header.identity;
  draft_.write(written_, checksums.data(), bytes);
  draft_.write(0, &header, sizeof header);
  draft_.publish(path_);
}

}  // namespace maybelog::write
