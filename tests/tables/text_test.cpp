#include <gtest/gtest.h>
#include <zlib.h>
#include <zstd.h>

#include "read/text/text_file.hpp"
#include "read/text/text_stream.hpp"
#include "tables/data_test.hpp"

namespace maybelog::read {
namespace {

using namespace std::string_literals;

template <typename Unit>
std::string wide(std::basic_string_view<Unit> text, bool is_big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t i = 0; i < sizeof unit; ++i) {
      bytes += static_cast<char>(unit >> 8 * (is_big_endian ? sizeof unit - 1 - i : i));
    }
  }
  return bytes;
}

std::string gzip(std::string text) {
  std::string bytes(text.size() + 100, '\0');
  z_stream state{.next_in = reinterpret_cast<Bytef*>(text.data()),
                 .avail_in = static_cast<uInt>(text.size()),
                 .next_out = reinterpret_cast<Bytef*>(bytes.data()),
                 .avail_out = static_cast<uInt>(bytes.size())};
  deflateInit2(&state, 1, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  deflate(&state, Z_FINISH);
  bytes.resize(state.total_out);
  deflateEnd(&state);
  return bytes;
}

std::string zstd(const std::string& text) {
  std::string bytes(ZSTD_compressBound(text.size()), '\0');
  bytes.resize(ZSTD_compress(bytes.data(), bytes.size(), text.data(), text.size(), 1));
  return bytes;
}

/// The text, or the error.
std::string decoded(const std::string& bytes) {
  Notes notes;
  try {
    return decode_text(bytes, "f", notes);
  } catch (const InputError& error) {
    return error.what();
  }
}

TEST(Text, EveryEncodingGivesTheSameTextWhereverBlocksEnd) {
  const std::string expected = "one Malmö €\ntwo\nthree\n\nlast line";
  const std::u16string_view utf16 = u"\uFEFFone Malmö €\r\ntwo\rthree\n\r\nlast line";
  const std::u32string_view utf32 = U"\uFEFFone Malmö €\r\ntwo\rthree\n\r\nlast line";
  for (const std::string& bytes :
       {expected, "\uFEFF" + expected, expected + '\x1A',
        "one Malm\xF6 \x80\r\ntwo\r\nthree\r\n\r\nlast line"s, wide(utf16, false), wide(utf16, true),
        wide(utf16.substr(1), false), wide(utf16.substr(1), true), wide(utf32, false), wide(utf32, true),
        wide(utf32.substr(1), false)}) {
    for (std::size_t block_bytes = 8; block_bytes < 40; ++block_bytes) {
      Notes notes;
      TextStream stream(open_bytes(bytes, "f"), "f", notes, block_bytes);
      FlatArray<char> text;
      while (!stream.at_end()) stream.read(text);
      EXPECT_EQ(std::string(text.data(), text.size()), expected) << printable(bytes) << ' ' << block_bytes;
      EXPECT_EQ(stream.line(), 5);
    }
  }
}

TEST(Text, JoinsSurrogatePairs) {
  EXPECT_EQ(decoded(wide<char16_t>(u"\uFEFFa\U0001F3B2", false)), "a\U0001F3B2");
}

TEST(Text, SaysWhenItAssumesWindows1252) {
  Notes notes;
  EXPECT_EQ(decode_text("a\n\x84Gru\xDF\x93 \xE0 tous", "f", notes), "a\n„Gruß“ à tous");
  EXPECT_TRUE(mentions(notes.take().at(0), "f:2: this is not UTF-8, and is read as Windows-1252"));
}

TEST(Text, RefusesWhatIsNotText) {
  EXPECT_TRUE(mentions(decoded("Malmö\nMalm\xF6\n"), "f:2:5: error: byte 0xF6 is not UTF-8"));
  EXPECT_TRUE(mentions(decoded("Malm\xF6\nMalmö\n"), "f:1:5: error"));
  EXPECT_TRUE(mentions(decoded("Malm\xF6\n" + std::string(200'000, 'x') + "\nö"), "f:3:1: error"));
  EXPECT_TRUE(mentions(decoded("a,b\nc\0d\n"s), "f:2:2: error: this is not text"));
  EXPECT_TRUE(mentions(decoded(wide<char16_t>(u"\uFEFFab", false) + "c"), "is not UTF-16"));
  EXPECT_TRUE(mentions(decoded("\xFF\xFE\x00\xD8x\0y\0"s), "is not UTF-16"));
  EXPECT_TRUE(mentions(decoded("PK\x03\x04...."), "workbook"));
}

TEST(Text, TakesTheLongestZstdWindow) {
  // A frame's header that asks for 2 GB, and one block of two plain bytes.
  EXPECT_EQ(decoded("\x28\xB5\x2F\xFD\x00\xA8\x11\x00\x00x\n"s), "x\n");
}

TEST(Text, NamesForeignBytes) {
  EXPECT_TRUE(mentions(decoded("BZh11AY&SY..."), "bunzip2"));
  EXPECT_TRUE(mentions(decoded("ARROW1\0\0"s), "Feather"));
  EXPECT_TRUE(mentions(decoded(gzip(std::string(257, '\0') + "ustar  \0"s)), "tar -xf"));
  EXPECT_EQ(decoded("a,b,c,d,DUCK,mustard,and more"), "a,b,c,d,DUCK,mustard,and more");
}

TEST(Text, SkipsZerosAfterAFrame) {
  const std::string padding(100'000, '\0');
  EXPECT_EQ(decoded(gzip("a\n") + padding + gzip("b\n") + padding), "a\nb\n");
}

TEST(Text, Decompresses) {
  std::string text;
  for (int line = 0; line < 50'000; ++line) text += std::to_string(line * 7919) + '\n';
  for (const auto& compress : {+[](const std::string& plain) { return gzip(plain); }, zstd}) {
    const std::string bytes = compress(text);
    EXPECT_TRUE(decoded(bytes) == text);
    EXPECT_EQ(decoded(compress("a\n") + compress("") + compress("b\n")), "a\nb\n");
    EXPECT_TRUE(mentions(decoded(bytes.substr(0, bytes.size() - 3)), "ends too early"));
    EXPECT_TRUE(mentions(decoded(bytes + "and more"), "cannot decompress"));
  }
}

}  // namespace
}  // namespace maybelog::read
