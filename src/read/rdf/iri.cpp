#include "read/rdf/iri.hpp"

#include <algorithm>

#include "program/spelling.hpp"

namespace maybelog::read {
namespace {

/// Removes and returns what comes before the first of `stops`, looking from `from` on.
std::string_view take_until(std::string_view& text, std::string_view stops, std::size_t from = 0) {
  const std::string_view taken = text.substr(0, text.find_first_of(stops, from));
  text.remove_prefix(taken.size());
  return taken;
}

/// Each part keeps its mark, as in `http:`, `//host`, `?query` and `#fragment`. A missing one is empty.
struct IriParts {
  explicit IriParts(std::string_view iri) {
    if (is_absolute(iri)) scheme = iri.substr(0, iri.find(':') + 1);
    iri.remove_prefix(scheme.size());
    if (iri.starts_with("//")) authority = take_until(iri, "/?#", 2);
    path = take_until(iri, "?#");
    query = take_until(iri, "#");
    fragment = iri;
  }

  std::string_view scheme, authority, path, query, fragment;
};

void drop_last_segment(std::string& path) {
  const std::size_t slash = path.rfind('/');
  path.erase(slash == std::string::npos ? 0 : slash);
}

std::string without_dot_segments(std::string_view path) {
  std::string kept;
  while (!path.empty()) {
    const std::string_view segment = take_until(path, "/", 1);
    if (segment == "." || segment == "..") {
      path.remove_prefix(path.empty() ? 0 : 1);
    } else if (segment == "/." || segment == "/..") {
      if (segment == "/..") drop_last_segment(kept);
      if (path.empty()) kept += '/';
    } else {
      kept += segment;
    }
  }
  return kept;
}

}  // namespace

bool is_absolute(std::string_view iri) {
  const auto* const end = std::ranges::find_if_not(iri, [](char byte) {
    return is_ascii_letter(byte) || is_digit(byte) || byte == '+' || byte == '-' || byte == '.';
  });
  return end != iri.end() && *end == ':' && is_ascii_letter(iri[0]);
}

std::string resolve_iri(std::string_view relative, std::string_view base) {
  const IriParts given(relative);
  const IriParts known(base);
  std::string iri(known.scheme);
  iri += given.authority.empty() ? known.authority : given.authority;
  if (given.authority.empty() && given.path.empty())
    return iri.append(known.path)
        .append(given.query.empty() ? known.query : given.query)
        .append(given.fragment);

  std::string path;
  if (given.authority.empty() && !given.path.starts_with('/'))
    path = known.path.empty() && !known.authority.empty() ? "/"
                                                          : known.path.substr(0, known.path.rfind('/') + 1);
  return iri.append(without_dot_segments(path.append(given.path))).append(given.query).append(given.fragment);
}

}  // namespace maybelog::read
