// Both formats allow a file to be a series of frames. So each block of text becomes a frame of its own, by
// one call, and neither library's streaming interface is needed.
#include "write/compressor.hpp"

#include <new>
#include <ostream>
#include <streambuf>
#include <string>

#include <zlib.h>
#include <zstd.h>

#include "read/tables/cell.hpp"

namespace maybelog::write {
namespace {

/// Large enough that little is lost by starting each frame afresh.
constexpr std::size_t frame_bytes = std::size_t{4} << 20;

std::string gzip_frame(std::string_view text) {
  constexpr int gzip_wrapper = 16;
  constexpr int default_memory_level = 8;
  z_stream state{};
  if (deflateInit2(&state, Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + gzip_wrapper, default_memory_level,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    throw std::bad_alloc();
  std::string frame(deflateBound(&state, text.size()), '\0');
  state.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(text.data()));
  state.avail_in = text.size();
  state.next_out = reinterpret_cast<Bytef*>(frame.data());
  state.avail_out = frame.size();
  deflate(&state, Z_FINISH);  // With that much room it cannot fail.
  frame.resize(state.total_out);
  deflateEnd(&state);
  return frame;
}

std::string zstd_frame(std::string_view text) {
  std::string frame(ZSTD_compressBound(text.size()), '\0');
  const std::size_t size =
      ZSTD_compress(frame.data(), frame.size(), text.data(), text.size(), ZSTD_CLEVEL_DEFAULT);
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  frame.resize(size);
  return frame;
}

class FrameBuffer final : public std::streambuf {
 public:
  FrameBuffer(std::ostream& out, Compression compression) : out_(out), compression_(compression) {
    start_frame();
  }

  void end_frame() {
    const std::string_view text(pbase(), pptr());
    out_ << (compression_ == Compression::gzip ? gzip_frame(text) : zstd_frame(text));
    start_frame();
  }

 private:
  void start_frame() { setp(text_.data(), text_.data() + text_.size()); }

  int overflow(int byte) override {
    end_frame();
    if (!out_) return traits_type::eof();
    return byte == traits_type::eof() ? 0 : sputc(static_cast<char>(byte));
  }

  std::ostream& out_;
  Compression compression_;
  std::string text_ = std::string(frame_bytes, '\0');
};

}  // namespace

Compression compression_named_by(std::string_view path) {
  const std::string name = read::lower_case(path);
  return name.ends_with(".gz")    ? Compression::gzip
         : name.ends_with(".zst") ? Compression::zstd
                                  : Compression::none;
}

void print_compressed(std::ostream& out, Compression compression,
                      const std::function<void(std::ostream&)>& print) {
  if (compression == Compression::none) return print(out);
  FrameBuffer buffer(out, compression);
  std::ostream stream(&buffer);
  print(stream);
  if (!stream && out) throw std::bad_alloc();  // The stream has swallowed it.
  buffer.end_frame();
}

}  // namespace maybelog::write
