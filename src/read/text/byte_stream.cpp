#include "read/text/byte_stream.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <new>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "base/budget.hpp"
#include "maybelog/error.hpp"
#include "read/formats/foreign.hpp"

namespace maybelog::read {
namespace {

constexpr std::size_t compressed_block_bytes = std::size_t{64} << 10;
/// How long a silent pipe may keep a stop waiting.
constexpr int poll_milliseconds = 50;

class FileStream final : public ByteStream {
 public:
  // Without O_NONBLOCK, opening a named pipe would wait for its writer beyond the reach of the budget.
  FileStream(const std::string& path, Budget* budget)
      : name_(display_name(path)),
        budget_(budget),
        descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
    if (descriptor_ < 0) fail();
    may_wait_ = lseek(descriptor_, 0, SEEK_CUR) < 0;
  }
  ~FileStream() override { close(descriptor_); }

  std::size_t read(char* buffer, std::size_t size) override {
    std::size_t filled = 0;
    while (filled < size && !ended_) {
      if (may_wait_) wait_for_input();
      const ssize_t count = ::read(descriptor_, buffer + filled, size - filled);
      if (count < 0 && errno != EINTR && errno != EAGAIN) fail();
      if (count > 0) filled += count;
      ended_ = count == 0;
    }
    return filled;
  }

 private:
  void wait_for_input() const {
    pollfd request{descriptor_, POLLIN, 0};
    do {
      if (budget_ != nullptr) budget_->check();
    } while (poll(&request, 1, poll_milliseconds) <= 0);
  }

  [[noreturn]] void fail() const {
    const std::string reason = std::generic_category().message(errno);
    throw InputError({name_}, "cannot read this file: " + reason);
  }

  std::string name_;
  Budget* budget_;
  int descriptor_;
  bool may_wait_ = false;
  bool ended_ = false;
};

std::size_t take(std::string_view& bytes, char* buffer, std::size_t size) {
  const std::size_t count = bytes.copy(buffer, size);
  bytes.remove_prefix(count);
  return count;
}

class MemoryStream final : public ByteStream {
 public:
  explicit MemoryStream(std::string_view bytes) : unread_(bytes) {}
  std::size_t read(char* buffer, std::size_t size) override { return take(unread_, buffer, size); }

 private:
  std::string_view unread_;
};

/// Shows its first bytes before they are read: a pipe cannot be rewound.
class PeekedStream final : public ByteStream {
 public:
  explicit PeekedStream(std::unique_ptr<ByteStream> rest)
      : rest_(std::move(rest)), unread_(first_.data(), rest_->read(first_.data(), first_.size())) {}

  std::string_view first_bytes() const { return unread_; }
  std::size_t read(char* buffer, std::size_t size) override {
    const std::size_t count = take(unread_, buffer, size);
    return count + rest_->read(buffer + count, size - count);
  }

 private:
  std::array<char, magic_bytes> first_{};
  std::unique_ptr<ByteStream> rest_;
  std::string_view unread_;
};

/// A compressed file is a series of frames, and is whole only if it ends between two. Tools that write in
/// blocks pad a frame with zeros.
class CompressedStream : public ByteStream {
 public:
  CompressedStream(std::unique_ptr<ByteStream> source, std::string name)
      : source_(std::move(source)), name_(std::move(name)) {}

  std::size_t read(char* buffer, std::size_t size) final {
    std::size_t filled = 0;
    while (filled < size) {
      if (input_.empty()) input_ = {block_.data(), source_->read(block_.data(), block_.size())};
      const bool has_input = !input_.empty();
      if (!has_input && between_frames_) break;
      if (between_frames_) input_.remove_prefix(std::min(input_.find_first_not_of('\0'), input_.size()));
      if (has_input && input_.empty()) continue;
      const Inflated inflated = decompress(input_, buffer + filled, size - filled);
      if (!has_input && inflated.written == 0 && !inflated.ends_frame) fail("it ends too early");
      input_.remove_prefix(inflated.consumed);
      filled += inflated.written;
      between_frames_ = inflated.ends_frame;
    }
    return filled;
  }

 protected:
  struct Inflated {
    std::size_t consumed;
    std::size_t written;
    bool ends_frame;
  };

  virtual Inflated decompress(std::string_view input, char* buffer, std::size_t size) = 0;

  [[noreturn]] void fail(const std::string& reason) const {
    throw InputError({name_}, "cannot decompress this file: " + reason, "copy or compress it again");
  }

 private:
  std::unique_ptr<ByteStream> source_;
  std::string name_;
  std::array<char, compressed_block_bytes> block_;
  std::string_view input_;
  bool between_frames_ = false;
};

class GzipStream final : public CompressedStream {
 public:
  GzipStream(std::unique_ptr<ByteStream> source, const std::string& name)
      : CompressedStream(std::move(source), name) {
    constexpr int gzip_wrapper = 16;
    if (inflateInit2(&state_, MAX_WBITS + gzip_wrapper) != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() override { inflateEnd(&state_); }

 private:
  Inflated decompress(std::string_view input, char* buffer, std::size_t size) override {
    state_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
    state_.avail_in = static_cast<uInt>(input.size());
    state_.next_out = reinterpret_cast<Bytef*>(buffer);
    state_.avail_out = static_cast<uInt>(size);
    const int status = inflate(&state_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
      fail(state_.msg != nullptr ? state_.msg : zError(status));
    }
    const Inflated inflated{input.size() - state_.avail_in, size - state_.avail_out, status == Z_STREAM_END};
    if (inflated.ends_frame) inflateReset(&state_);
    return inflated;
  }

  z_stream state_{};
};

class ZstdStream final : public CompressedStream {
 public:
  ZstdStream(std::unique_ptr<ByteStream> source, const std::string& name)
      : CompressedStream(std::move(source), name), state_(ZSTD_createDCtx()) {
    if (state_ == nullptr) throw std::bad_alloc();
    // For `zstd --long`. A window takes memory only as it fills.
    ZSTD_DCtx_setParameter(state_, ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }
  ~ZstdStream() override { ZSTD_freeDCtx(state_); }

 private:
  Inflated decompress(std::string_view input, char* buffer, std::size_t size) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{buffer, size, 0};
    const std::size_t status = ZSTD_decompressStream(state_, &to, &from);
    if (ZSTD_isError(status) != 0) fail(ZSTD_getErrorName(status));
    return {from.pos, to.pos, status == 0};
  }

  ZSTD_DCtx* state_;
};

std::unique_ptr<ByteStream> decompressed(std::unique_ptr<ByteStream> raw, const std::string& name) {
  auto stream = std::make_unique<PeekedStream>(std::move(raw));
  const std::string_view start = stream->first_bytes();
  // pzstd starts with a frame that is to be skipped.
  const bool is_zstd = start.starts_with("\x28\xB5\x2F\xFD") || start.starts_with("\x50\x2A\x4D\x18");
  if (is_zstd) {
    stream = std::make_unique<PeekedStream>(std::make_unique<ZstdStream>(std::move(stream), name));
  } else if (start.starts_with("\x1F\x8B")) {
    stream = std::make_unique<PeekedStream>(std::make_unique<GzipStream>(std::move(stream), name));
  }
  if (const std::optional<ForeignFormat> format = foreign_by_magic(stream->first_bytes()))
    format->refuse({name});
  return stream;
}

}  // namespace

std::string display_name(const std::string& path) {
  return path == "-" ? "<stdin>" : path;
}

std::unique_ptr<ByteStream> open_file(const std::string& path, Budget* budget) {
  return decompressed(std::make_unique<FileStream>(path, budget), display_name(path));
}

std::unique_ptr<ByteStream> open_bytes(std::string_view bytes, const std::string& name) {
  return decompressed(std::make_unique<MemoryStream>(bytes), name);
}

}  // namespace maybelog::read
