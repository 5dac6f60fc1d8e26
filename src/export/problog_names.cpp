#include "export/problog_names.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "program/builtin.hpp"
#include "program/spelling.hpp"
#include "rewrite/meta_calls.hpp"

namespace maybelog::exports {
namespace {

/// What ProbLog defines besides that which `find_builtin` and `needs_prolog` know, and a user may well name.
constexpr std::pair<std::string_view, std::size_t> problog_predicates[] = {
    {"callable", 1}, {"compare", 3}, {"condition", 1}, {"consult", 1}, {"is_list", 1},  {"length", 2},
    {"module", 2},   {"not", 1},     {"notrace", 0},   {"plus", 3},    {"possible", 1}, {"primitive", 1},
    {"rational", 1}, {"seq", 1},     {"simple", 1},    {"sort", 2},    {"succ", 2},     {"trace", 0},
    {"unknown", 1},  {"true", 0},    {"fail", 0},      {"false", 0}};

bool is_built_in(std::string_view name, std::size_t arity) {
  return find_builtin(name, arity) || needs_prolog(name) || is_output(name, arity) ||
         rewrite::find_meta_predicate(name, arity) ||
         std::ranges::count(problog_predicates, std::pair(name, arity)) > 0;
}

/// The length of the quoted name that starts `text`.
std::size_t quoted_length(std::string_view text) {
  std::size_t end = 1;
  while (text[end] != '\'') {
    // A code, as in \x1b\, ends in a backslash of its own.
    end = text[end] != '\\' ? end + 1 : text[end + 1] == 'x' ? text.find('\\', end + 1) + 1 : end + 2;
  }
  return end + 1;
}

/// ProbLog's reader knows no IRIs and only ASCII words, and takes any quote after a backslash for an escaped
/// one.
/// So a name that ends in a backslash gets `\c` after it, which is Prolog's escape for no character.
std::string respelt(std::string_view atom) {
  std::string out;
  while (!atom.empty()) {
    const bool is_quoted = atom[0] == '\'';
    const std::size_t length =
        is_quoted ? quoted_length(atom) : std::max(iri_length(atom), word_length(atom));
    const std::string_view token = atom.substr(0, std::max<std::size_t>(length, 1));
    atom.remove_prefix(token.size());
    if (length == 0 || is_ascii_word(token)) {
      out += token;
    } else if (is_quoted) {
      out.append(token.substr(0, length - 1)).append(token[length - 2] == '\\' ? "\\c'" : "'");
    } else {
      out += '\'';
      for (const char byte : token) out.append(byte == '\'' ? "\\" : "").push_back(byte);
      out += '\'';
    }
  }
  return out;
}

}  // namespace

ProblogNames::ProblogNames(const explain::Wording& wording) : wording_(wording) {
  const auto is_namesake = [&](const Predicate& predicate) {
    return wording.symbols().text_of(predicate.signature.name) == made_predicate_;
  };
  while (std::ranges::any_of(wording.model().rules.predicates, is_namesake)) made_predicate_ += '_';
}

std::string ProblogNames::claim(reason::Fact fact) {
  const Signature signature = wording_.model().rules[fact.predicate].signature;
  if (is_built_in(wording_.symbols().text_of(signature.name), signature.arity)) return make();
  const auto [entry, is_new] = taken_.insert(respelt(wording_.atom(fact)));
  return is_new ? *entry : make();
}

std::string ProblogNames::make() {
  return fmt::format("{}({})", made_predicate_, ++made_count_);
}

}  // namespace maybelog::exports
