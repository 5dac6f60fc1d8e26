#include "explain/write/labels.hpp"

#include <fmt/core.h>

#include "program/spelling.hpp"

namespace maybelog::explain {
namespace {

/// Graphviz cannot read a string beyond 16 kB, nor lay out a label that wide.
constexpr std::size_t max_dot_line = 200;

}  // namespace

std::string probability_text(double probability) {
  return fmt::format("{:.8g}", probability);
}

std::string probability_text(const Answer& answer) {
  if (answer.kind == Kind::exact) return probability_text(answer.probability);
  return fmt::format("[{}, {}] ({})", answer.lower, answer.upper,
                     answer.kind == Kind::bounds ? "bounds" : "estimate");
}

std::string coin_text(double probability, const std::string& atom) {
  return probability == 1 ? atom : probability_text(probability) + "::" + atom;
}

std::string count_text(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string dot_string(std::string_view text) {
  std::string out = "\"";
  for (std::size_t column = 0; !text.empty(); text.remove_prefix(first_character(text).length)) {
    const char32_t code = first_character(text).code;
    if (code == '\n') {
      out += "\\n";
      column = 0;
    } else if (++column == max_dot_line) {
      out += "…";
    } else if (column < max_dot_line) {
      if (code == '"' || code == '\\') out += '\\';
      append_character(out, code);
      if (code == '&') out += "amp;";
    }
  }
  return out + '"';
}

}  // namespace maybelog::explain
