#include "store/saved/saved_file.hpp"

#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>

#define XXH_INLINE_ALL
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "program/term.hpp"

namespace maybelog {

std::uint64_t saved::hash(const void* bytes, std::size_t size, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes, size, seed);
}

// A file that has lost its end, or one of these bytes, should be called damaged and not be read as a table.
bool SavedFile::is_at(const std::string& path) {
  std::array<char, saved::magic.size()> start{};
  std::ifstream file(path, std::ios::binary);
  const std::streamsize size = file.read(start.data(), start.size()).gcount();
  std::streamsize same = 0;
  for (std::size_t at = 0; at < start.size(); ++at) same += start[at] == saved::magic[at] ? 1 : 0;
  if (size < std::ssize(start)) return size > 0 && same == size;
  // The version follows, and no text has such zeros in it.
  std::uint64_t version = 0;
  file.read(reinterpret_cast<char*>(&version), sizeof version);
  return same == size || (same == size - 1 && version == saved::version);
}

SavedFile::SavedFile(std::string path)
    : path_(std::move(path)), absolute_path_(std::filesystem::absolute(path_)) {
  if (!saved::is_byte_order_native)
    throw InputError({path_}, "saved databases need a little-endian processor");
  map();
  read_header();
  saved::Offset next = header_.directory;
  directory_ = take<saved::Directory>(next);
  require(directory_.constant_count < saved::first_integer && directory_.rdf_files < saved::first_integer,
          "a count is out of range");
  require_array(directory_.starts, directory_.constant_count + 1, sizeof(saved::Offset));
  while (tables_.size() < directory_.table_count) tables_.push_back(read_table(next));
}

void SavedFile::map() {
  const int descriptor = open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  struct stat status {};
  const bool is_open = descriptor >= 0 && fstat(descriptor, &status) == 0;
  const auto size = static_cast<std::size_t>(status.st_size);
  if (size >= sizeof header_) mapping_ = Block::mapping(descriptor, size, false);
  const int error = errno;
  if (descriptor >= 0) close(descriptor);
  if (is_open && size < sizeof header_) refuse("its end is missing");
  if (data() == nullptr)
    throw InputError({path_}, "cannot read this saved database: " + std::generic_category().message(error));
}

void SavedFile::read_header() {
  std::memcpy(&header_, data(), sizeof header_);
  if (header_.magic == saved::magic && header_.version > saved::version) {
    throw InputError(
        {path_},
        fmt::format("this saved database has version {}, and this maybelog reads only version {}",
                    header_.version, saved::version),
        "use a later release, or save the facts again with this one");
  }
  require(header_.magic == saved::magic && header_.version == saved::version &&
              header_.checksum == saved::hash(&header_, offsetof(saved::Header, checksum)),
          "its header fails its checksum");
  if (header_.file_bytes != mapping_.bytes())
    refuse(fmt::format("it has {} bytes, and should have {}", mapping_.bytes(), header_.file_bytes));
  const std::uint64_t blocks = (header_.checksums + saved::block_bytes - 1) / saved::block_bytes;
  require(sizeof header_ <= header_.checksums && header_.checksums < header_.file_bytes &&
              header_.file_bytes - header_.checksums == blocks * sizeof(std::uint64_t),
          "its checksums are out of place");
  is_checked_ = std::vector<std::atomic<bool>>(blocks);
}

// The identity is mixed in, so that a block and its checksum from another file do not pass.
void SavedFile::check(std::uint64_t block) const {
  const saved::Offset begin = std::max<saved::Offset>(block * saved::block_bytes, sizeof header_);
  const saved::Offset end = std::min((block + 1) * saved::block_bytes, header_.checksums);
  std::uint64_t checksum = 0;
  std::memcpy(&checksum, data() + header_.checksums + block * sizeof checksum, sizeof checksum);
  if (checksum != (saved::hash(data() + begin, end - begin, block) ^ header_.identity))
    refuse(fmt::format("bytes {} to {} fail their checksum", begin, end - 1));
  is_checked_[block].store(true, std::memory_order_relaxed);
}

void SavedFile::refuse(const std::string& fault) const {
  throw InputError({path_}, "this saved database is damaged: " + fault, "copy or save it again");
}

void SavedFile::require_array(saved::Offset array, std::uint64_t count, std::uint64_t element_bytes) const {
  require(sizeof header_ <= array && array <= header_.checksums &&
              count <= (header_.checksums - array) / element_bytes,
          "an array lies outside it");
}

template <typename T>
T SavedFile::take(saved::Offset& next) const {
  require_array(next, 1, sizeof(T));
  return element<T>(std::exchange(next, next + sizeof(T)), 0);
}

SavedFile::Entry SavedFile::read_table(saved::Offset& next) const {
  Entry table{{}, take<saved::TableHead>(next), {}};
  const saved::TableHead& head = table.head;
  require(head.name < size() && head.arity <= max_arity &&
              head.rows < std::numeric_limits<std::uint32_t>::max() && head.choice_count <= head.rows &&
              (head.run_count > 0) == (head.rows > 0),
          "a count is out of range");
  const Constant name = at(static_cast<std::uint32_t>(head.name));
  require(name.kind == SymbolKind::text, "the name of a table is no text");
  table.name = name.bytes;
  require_array(head.cells, head.rows * head.arity, sizeof(saved::Code));
  require_array(head.runs, head.run_count, sizeof(saved::Run));
  if (head.probabilities != 0 || head.choices != 0)
    require_array(head.probabilities, head.rows, sizeof(double));
  if (head.choices != 0) require_array(head.choices, head.rows, sizeof(std::uint32_t));
  while (table.columns.size() < head.arity) {
    table.columns.push_back(take<saved::ColumnHead>(next));
    require_array(table.columns.back().index, head.rows, sizeof(saved::IndexEntry));
  }
  return table;
}

Constant SavedFile::at(std::uint32_t number) const {
  require(number < size(), "a constant is missing");
  const auto [begin, end] =
      element<std::array<saved::Offset, 2>>(directory_.starts + number * sizeof(saved::Offset), 0);
  require(sizeof header_ <= begin && begin < end && end <= header_.checksums &&
              end - begin - 1 <= max_symbol_bytes,
          "a constant lies outside it");
  const char* entry = checked(begin, end - begin);
  const std::string_view bytes(entry + 1, end - begin - 1);
  const auto tag = static_cast<saved::Tag>(*entry);
  if (tag == saved::Tag::text) return {SymbolKind::text, bytes};
  require(tag < saved::Tag::text && bytes.size() == sizeof(double), "a constant is of no known kind");
  if (tag == saved::Tag::integer) return {SymbolKind::integer, bytes};
  require(!std::isnan(element<double>(begin + 1, 0)), "a constant is not a number");
  return {SymbolKind::real, bytes};
}

}  // namespace maybelog
