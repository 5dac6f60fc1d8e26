// Lengths and positions count Unicode characters. A number serves as its own text, since a table's cell that
// spells a number has become one. What these predicates make is text, whatever it spells.
#include "program/procedures.hpp"

#include <algorithm>
#include <charconv>
#include <clocale>
#include <cwctype>

#include "program/procedure_call.hpp"
#include "program/spelling.hpp"

namespace maybelog {
namespace {

using Call = Procedure::Call;

/// Where each character starts, and last where the text ends.
std::vector<std::size_t> character_offsets(std::string_view text) {
  std::vector<std::size_t> offsets{0};
  while (offsets.back() < text.size())
    offsets.push_back(offsets.back() + first_character(text.substr(offsets.back())).length);
  return offsets;
}

std::optional<SymbolId> number_spelt(std::string_view text, Call& call) {
  const std::string_view digits = text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
  if (digits.empty() || !is_digit(digits.front()) || !is_digit(digits.back())) return std::nullopt;
  const auto read = [&](auto value) {
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text[0] == '+' ? digits.data() : text.data(), end, value);
    if (stop == end && error != std::errc{})
      call.refuse("a number that fits in 64 bits", call.make_text(text));
    return stop == end ? std::optional(value) : std::nullopt;
  };
  if (const auto integer = read(std::int64_t{})) return call.symbols.integer(*integer);
  const auto real = read(0.0);
  return real ? std::optional(call.symbols.real(*real)) : std::nullopt;
}

SymbolId require_number(SymbolId value, const Call& call) {
  if (call.symbols.kind(value) > SymbolKind::real) call.refuse("a number", value);
  return value;
}

/// How a list stands for a text: as texts of one character, or as their codes.
enum class Letters { characters, codes };

SymbolId to_letter(std::string_view character, Letters letters, Call& call) {
  return letters == Letters::codes ? call.symbols.integer(first_character(character).code)
                                   : call.make_text(character);
}

std::string from_letter(SymbolId letter, Letters letters, const Call& call) {
  std::string text;
  if (letters == Letters::characters) {
    text = call.text(letter);
    if (character_offsets(text).size() != 2) call.refuse("a single character", letter);
    return text;
  }
  const std::int64_t code = call.integer(letter);
  if (code <= 0 || code != static_cast<char32_t>(code) || !is_character(code))
    call.refuse("the code of a character", letter);
  append_character(text, code);
  return text;
}

SymbolId to_letters(std::string_view text, Letters letters, Call& call) {
  constexpr std::size_t bytes_per_item = 32;
  call.spend(text.size() * bytes_per_item);
  std::vector<SymbolId> items;
  for (std::size_t length = 0; !text.empty(); text.remove_prefix(length)) {
    length = first_character(text).length;
    items.push_back(to_letter(text.substr(0, length), letters, call));
  }
  return call.make_list(items);
}

std::string from_letters(SymbolId list, Letters letters, const Call& call) {
  std::string text;
  for (const SymbolId letter : call.items(list)) text += from_letter(letter, letters, call);
  return text;
}

template <Letters letters>
bool atom_letters(Call& call) {
  if (call.has(1)) return call.yield({call.spelt(0, from_letters(call[1], letters, call)), call[1]});
  return call.has(0) && call.yield({call[0], to_letters(call.text(call[0]), letters, call)});
}

template <Letters letters>
bool number_letters(Call& call) {
  if (!call.has(1))
    return call.has(0) &&
           call.yield({call[0], to_letters(call.text(require_number(call[0], call)), letters, call)});
  const std::string text = from_letters(call[1], letters, call);
  const std::optional<SymbolId> number = number_spelt(text, call);
  if (!number) call.refuse("the spelling of a number", call.make_text(text));
  return call.yield({*number, call[1]});
}

bool char_code(Call& call) {
  if (call.has(0))
    return call.yield(
        {call[0], to_letter(from_letter(call[0], Letters::characters, call), Letters::codes, call)});
  return call.has(1) && call.yield({call.make_text(from_letter(call[1], Letters::codes, call)), call[1]});
}

bool atom_length(Call& call) {
  if (!call.has(0)) return false;
  return call.yield({call[0], call.symbols.integer(character_offsets(call.text(call[0])).size() - 1)});
}

bool atom_number(Call& call) {
  if (!call.has(0))
    return call.has(1) && call.yield({call.make_text(call.text(require_number(call[1], call))), call[1]});
  if (const std::optional<SymbolId> number = number_spelt(call.text(call[0]), call))
    call.yield({call[0], *number});
  return true;
}

bool atom_concat(Call& call) {
  if (call.has(0) && call.has(1))
    return call.yield({call[0], call[1], call.spelt(2, call.text(call[0]) + call.text(call[1]))});
  if (!call.has(2)) return false;
  const std::string whole = call.text(call[2]);
  const std::string known = call.has(0) ? call.text(call[0]) : call.has(1) ? call.text(call[1]) : "";
  for (const std::size_t cut : character_offsets(whole)) {
    if ((call.has(0) && cut != known.size()) || (call.has(1) && whole.size() - cut != known.size())) continue;
    call.yield({call.spelt(0, whole.substr(0, cut)), call.spelt(1, whole.substr(cut)), call[2]});
  }
  return true;
}

/// `sub_atom(Whole, Before, Length, After, Part)`
bool sub_atom(Call& call) {
  if (!call.has(0)) return false;
  const std::string whole = call.text(call[0]);
  const std::vector<std::size_t> offsets = character_offsets(whole);
  const auto size = static_cast<std::int64_t>(offsets.size() - 1);
  const std::optional<std::string> part = call.has(4) ? std::optional(call.text(call[4])) : std::nullopt;
  const auto given = [&](std::size_t position) {
    return call.has(position) ? std::optional(call.integer(call[position])) : std::nullopt;
  };
  const std::optional<std::int64_t> before = given(1);
  const std::optional<std::int64_t> length =
      part ? static_cast<std::int64_t>(character_offsets(*part).size() - 1) : given(2);
  const std::optional<std::int64_t> after = given(3);
  for (const auto& count : {before, length, after}) {
    if (count && (*count < 0 || *count > size)) return true;
  }
  for (std::int64_t start = before.value_or(0); start <= before.value_or(size); ++start) {
    const std::int64_t first_end = std::max(start + length.value_or(0), after ? size - *after : 0);
    const std::int64_t last_end = std::min(start + length.value_or(size), size - after.value_or(0));
    for (std::int64_t end = first_end; end <= last_end; ++end) {
      const std::string_view found =
          std::string_view(whole).substr(offsets[start], offsets[end] - offsets[start]);
      if (part && found != *part) continue;
      call.yield({call[0], call.symbols.integer(start), call.symbols.integer(end - start),
                  call.symbols.integer(size - end), call.spelt(4, found)});
    }
  }
  return true;
}

template <wint_t (*convert)(wint_t, locale_t)>
bool change_case(Call& call) {
  if (!call.has(0)) return false;
  // Not the user's locale, in which the same program could mean something else.
  static const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  if (unicode == nullptr)
    fail(call.location, "changing case needs the locale C.UTF-8, which this system lacks");
  const std::string text = call.text(call[0]);
  std::string changed;
  for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(first_character(rest).length))
    append_character(changed, convert(first_character(rest).code, unicode));
  return call.yield({call[0], call.spelt(1, changed)});
}

/// The items of a list as one text, for the argument at `position`.
SymbolId joined(SymbolId list, const std::string& separator, std::size_t position, Call& call) {
  std::string text;
  const std::vector<SymbolId> items = call.items(list);
  for (std::size_t i = 0; i < items.size() && text.size() <= max_symbol_bytes; ++i)
    text += (i > 0 ? separator : "") + call.text(items[i]);
  return call.spelt(position, text);
}

bool concatenate(Call& call) {
  return call.has(0) && call.yield({call[0], joined(call[0], "", 1, call)});
}

bool join(Call& call) {
  return call.has(0) && call.has(1) &&
         call.yield({call[0], call[1], joined(call[1], call.text(call[0]), 2, call)});
}

/// `atomic_list_concat(Parts, Separator, Whole)`
bool join_or_split(Call& call) {
  if (!call.has(1) || !(call.has(0) || call.has(2))) return false;
  const std::string separator = call.text(call[1]);
  if (call.has(0)) return call.yield({call[0], call[1], joined(call[0], separator, 2, call)});
  if (separator.empty()) call.refuse("a separator to split at", call[1]);
  const std::string whole = call.text(call[2]);
  std::vector<SymbolId> parts;
  for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + separator.size()) {
    end = whole.find(separator, start);
    parts.push_back(call.make_text(std::string_view(whole).substr(start, end - start)));
  }
  return call.yield({call.make_list(parts), call[1], call[2]});
}

bool text_to_integer(Call& call) {
  if (!call.has(0)) return false;
  const std::optional<SymbolId> number = number_spelt(call.text(call[0]), call);
  if (!number || call.symbols.kind(*number) != SymbolKind::integer)
    call.refuse("the spelling of an integer", call[0]);
  return call.yield({call[0], *number});
}

template <bool keeps_repeats>
bool sort_list(Call& call) {
  if (!call.has(0)) return false;
  std::vector<SymbolId> items = call.items(call[0]);
  std::ranges::sort(items,
                    [&](SymbolId left, SymbolId right) { return call.symbols.compare(left, right) < 0; });
  if (!keeps_repeats) items.erase(std::unique(items.begin(), items.end()), items.end());
  return call.yield({call[0], call.make_list(items)});
}

constexpr Procedure procedure_table[] = {
    {"atom_chars", 2, atom_letters<Letters::characters>},
    {"atom_codes", 2, atom_letters<Letters::codes>},
    {"atom_concat", 3, atom_concat},
    {"atom_length", 2, atom_length},
    {"atom_number", 2, atom_number},
    {"atomic_list_concat", 2, concatenate},
    {"atomic_list_concat", 3, join_or_split},
    {"char_code", 2, char_code},
    {"downcase_atom", 2, change_case<towlower_l>},
    {"msort", 2, sort_list<true>},
    {"number_chars", 2, number_letters<Letters::characters>},
    {"number_codes", 2, number_letters<Letters::codes>},
    {"sort", 2, sort_list<false>},
    {"sub_atom", 5, sub_atom},
    {"upcase_atom", 2, change_case<towupper_l>},
    // ProbLog's library(string)
    {"concat", 2, concatenate},
    {"join", 3, join},
    {"lst2str", 2, concatenate},
    {"str2int", 2, text_to_integer},
    {"str2lst", 2, atom_letters<Letters::characters>},
};

}  // namespace

std::span<const Procedure> procedures() {
  return procedure_table;
}

}  // namespace maybelog
