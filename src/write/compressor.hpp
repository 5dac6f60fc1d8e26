// Output in gzip or zstd.
#pragma once

#include <functional>
#include <iosfwd>
#include <string_view>

namespace maybelog::write {

enum class Compression { none, gzip, zstd };

/// By the extension: `.gz` or `.zst`.
Compression compression_named_by(std::string_view path);

/// Gives `out` what `print` writes, compressed. Once `out` fails, so does the stream that `print` has.
void print_compressed(std::ostream& out, Compression compression,
                      const std::function<void(std::ostream&)>& print);

}  // namespace maybelog::write
