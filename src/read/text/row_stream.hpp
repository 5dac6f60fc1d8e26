// A text cut into chunks of whole rows, so that several workers can parse one file.
#pragma once

#include <functional>
#include <string_view>

#include "read/text/text_stream.hpp"

namespace maybelog::read {

/// The longest row. It leaves room for one more block, so that no cell can exceed `max_symbol_bytes`.
inline constexpr std::size_t max_row_bytes = 16'000'000;

struct Chunk {
  /// This many zero bytes follow the text, so that a scanner may read past its end.
  static constexpr std::size_t padding = 64;

  /// Ends with a line end.
  std::string_view text() const { return {buffer.data(), buffer.size() - padding}; }

  FlatArray<char> buffer;
  std::size_t first_line = 0;
};

/// The place of `offset` in a text that starts on `first_line`.
Place place_in(const std::string& file, std::string_view text, std::size_t first_line, std::size_t offset);

class RowStream {
 public:
  /// Given whole lines, the length of the whole rows among them.
  using WholeRows = std::function<std::size_t(std::string_view lines)>;

  explicit RowStream(TextStream text);

  const std::string& name() const { return text_.name(); }
  /// The first lines: enough to tell what kind of file this is. Valid until `skip` or `take`.
  std::string_view sample() const;
  bool is_all_in_sample() const { return text_.at_end(); }
  /// Drops the start of the sample.
  void skip(std::size_t bytes);
  /// Returns false at the end. Without `whole_rows`, each line is a row.
  bool take(Chunk& chunk, const WholeRows& whole_rows = {});

 private:
  void fill(FlatArray<char>& buffer, std::size_t size);

  TextStream text_;
  FlatArray<char> rest_;  // Read, but not yet taken
};

}  // namespace maybelog::read
