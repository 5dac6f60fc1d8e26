#include "wire/bytes.hpp"

#define XXH_INLINE_ALL
#include <fmt/core.h>
#include <xxhash.h>

#include "base/source.hpp"

namespace maybelog::wire {
namespace {

constexpr std::string_view product = "maybelog ";
constexpr std::size_t max_heading_bytes = 100;

}  // namespace

std::string_view version() {
  return MAYBELOG_VERSION;
}

std::string Packer::finish(std::string_view kind) const {
  Packer message;
  message.bytes_.reserve(max_heading_bytes + bytes_.size() + sizeof(std::uint64_t));
  message.bytes_ += fmt::format("{}{} {}\n", product, version(), kind);
  message.append(*this);
  message.put<std::uint64_t>(XXH3_64bits(bytes_.data(), bytes_.size()));
  return std::move(message.bytes_);
}

Unpacker::Unpacker(std::string_view message, std::string_view kind) : kind_(kind), rest_(message) {
  const std::size_t line_end = message.substr(0, max_heading_bytes).find('\n');
  require(message.starts_with(product) && line_end != std::string_view::npos, "it is not from maybelog");
  const std::string_view heading = take(line_end + 1).substr(product.size());
  if (const std::string_view theirs = heading.substr(0, heading.find(' ')); theirs != version()) {
    throw Error(
        fmt::format("maybelog {} cannot read the {} sent by maybelog {}; install one version everywhere",
                    version(), kind, printable(theirs)));
  }
  require(heading == fmt::format("{} {}\n", version(), kind), "it holds something else");
  require(rest_.size() >= sizeof(std::uint64_t), "it is cut short");
  const std::string_view body = take(rest_.size() - sizeof(std::uint64_t));
  require(get<std::uint64_t>() == XXH3_64bits(body.data(), body.size()), "its checksum is wrong");
  rest_ = body;
}

std::size_t Unpacker::get_size(std::size_t element_bytes) {
  const auto size = get<std::uint64_t>();
  require(size <= rest_.size() / element_bytes, "it is cut short");
  return size;
}

void Unpacker::refuse(std::string_view fault) const {
  throw Error(fmt::format("the message with the {} is damaged: {}", kind_, fault));
}

std::string_view Unpacker::take(std::size_t size) {
  require(size <= rest_.size(), "it is cut short");
  const std::string_view bytes = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return bytes;
}

}  // namespace maybelog::wire
