#include "maybelog/explanation.hpp"

#include <ostream>

#include "explain/write/writers.hpp"

namespace maybelog {
namespace {

/// Text is handed to the stream in pieces of about this many bytes.
constexpr std::size_t chunk_bytes = 1 << 16;

}  // namespace

void Explanation::write(std::ostream& stream, Format format) const {
  std::string out;
  const auto hand_over = [&] {
    if (!stream.write(out.data(), static_cast<std::streamsize>(out.size())).flush())
      throw Error("the explanation could not be written");
    out.clear();
  };
  const bool is_whole = stopped == Stop::none;
  if (format == Format::dot) explain::open_dot(out);
  if (format == Format::html) explain::open_page(out, is_whole);
  for (std::size_t i = 0; i < answers.size(); ++i) {
    switch (format) {
      case Format::text: explain::write_text(out.append(i > 0 ? "\n" : ""), answers[i], is_whole); break;
      case Format::jsonl: explain::write_json(out, answers[i]); break;
      case Format::dot: explain::write_dot(out, answers[i], i); break;
      case Format::html: explain::write_page_data(out, answers[i]); break;
    }
    if (out.size() >= chunk_bytes) hand_over();
  }
  if (format == Format::dot) out += "}\n";
  if (format == Format::html) explain::close_page(out);
  hand_over();
}

}  // namespace maybelog
