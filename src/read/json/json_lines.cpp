#include "read/json/json_lines.hpp"

#include <algorithm>
#include <list>
#include <set>
#include <unordered_map>

#include <fmt/core.h>

#include "read/csv/sample.hpp"
#include "read/json/object.hpp"
#include "read/tables/headings.hpp"
#include "read/tables/row_batch.hpp"

namespace maybelog::read {
namespace {

/// Goes through the lines that are not blank.
class JsonCursor {
 public:
  JsonCursor(const std::string& file, std::string_view lines, std::size_t first_line)
      : file_(file), rest_(lines), line_(first_line - 1) {}

  /// Returns false at the end.
  bool advance() {
    do {
      if (rest_.empty()) return false;
      text_ = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(text_.size() + 1);
      ++line_;
    } while (trimmed(text_).empty());
    const std::optional<JsonFault> fault = read_json_object(text_, members_);
    if (!fault) return true;
    throw InputError(place(std::min(fault->offset, text_.size()) + 1), fault->cause,
                     R"(each line is one object, as in {"from":"a","to":"b","p":0.5})");
  }

  const std::vector<JsonMember>& members() const { return members_; }
  std::size_t line() const { return line_; }
  Place place(std::size_t column = 0) const { return {file_, line_, column, std::string(text_)}; }

 private:
  const std::string& file_;
  std::string_view rest_;
  std::string_view text_;
  std::size_t line_;
  std::vector<JsonMember> members_;
};

/// The keys of the first objects. Writers often leave out a null, so a new key goes after the one before it.
std::vector<std::string> first_keys(JsonCursor cursor) {
  std::list<std::string> keys;
  std::unordered_map<std::string, std::list<std::string>::iterator> positions;
  std::size_t count = 0;
  do {
    auto next = keys.begin();
    for (const JsonMember& member : cursor.members()) {
      const auto [entry, is_new] = positions.try_emplace(member.key);
      if (is_new) entry->second = keys.insert(next, member.key);
      next = std::next(entry->second);
    }
    if (keys.size() > max_columns)
      throw InputError(cursor.place(), "these objects have more than 100,000 keys");
  } while (++count < sample_rows && cursor.advance());
  if (keys.empty()) throw InputError(cursor.place(), "these objects have no keys");
  return {keys.begin(), keys.end()};
}

class JsonReader final : public ChunkReader {
 public:
  JsonReader(RowStream stream, std::span<const std::string> headings, const Columns& columns,
             const TableRequest& request, Context& context)
      : stream_(std::move(stream)),
        file_(context.symbols.text(stream_.name())),
        arity_(columns.arguments.size()),
        takes_every_key_(!request.names),
        holds_triples_(request.holds_triples),
        notes_(context.notes) {
    const auto choose = [&](std::size_t column) {
      const auto [entry, is_new] = slots_.try_emplace(headings[column], keys_.size());
      if (is_new) keys_.push_back(headings[column]);
      chosen_.push_back(entry->second);
    };
    std::ranges::for_each(columns.arguments, choose);
    if (columns.probability) choose(*columns.probability);
  }

  bool take(Chunk& chunk) override { return stream_.take(chunk); }

  void parse(const Chunk& chunk, Symbols::Interner& interner, Table& rows) const override {
    RowBatch batch(rows, file_, interner);
    std::vector<const std::string*> cells(keys_.size());
    std::set<std::size_t> missing;
    const auto cell = [&](std::size_t index) {
      const std::string* text = cells[chosen_[index]];
      if (text == nullptr) missing.insert(chosen_[index]);
      return text != nullptr ? *text : std::string();
    };
    for (JsonCursor cursor(stream_.name(), chunk.text(), chunk.first_line); cursor.advance();) {
      fill_slots(cursor, cells);
      batch.start_row(cursor.line());
      for (std::size_t index = 0; index < arity_; ++index)
        batch.add_cell(batch.keep(cell(index)), holds_triples_ && index == 1);
      if (chosen_.size() > arity_) batch.add_probability(probability_of(cell(arity_), cursor));
    }
    batch.flush();
    for (const std::size_t slot : missing)
      notes_.warn({stream_.name()},
                  fmt::format("some objects lack the key {}, which is read as ''", in_quotes(keys_[slot])));
  }

 private:
  void fill_slots(const JsonCursor& cursor, std::vector<const std::string*>& cells) const {
    std::ranges::fill(cells, nullptr);
    for (const JsonMember& member : cursor.members()) {
      const auto fail = [&](std::string_view cause) {
        throw InputError(cursor.place(), fmt::format("the key {} {}", in_quotes(member.key), cause),
                         "choose keys as columns are chosen: --facts 'p::PRED(a,b)=FILE'");
      };
      const auto slot = slots_.find(member.key);
      if (slot == slots_.end() && takes_every_key_) fail("is in none of the first objects");
      if (slot == slots_.end()) continue;
      if (member.is_nested) fail("holds an array or an object, which is no constant");
      if (std::exchange(cells[slot->second], &member.text) != nullptr) fail("is given twice");
    }
  }

  static double probability_of(const std::string& cell, const JsonCursor& cursor) {
    if (const std::optional<double> probability = cell_probability(cell)) return *probability;
    const Complaint complaint = probability_complaint(cell);
    throw InputError(cursor.place(), complaint.cause, complaint.hint);
  }

  RowStream stream_;
  SymbolId file_;
  std::size_t arity_;
  bool takes_every_key_;
  bool holds_triples_;
  Notes& notes_;

  // Each key that is read has a slot.
  std::vector<std::string> keys_;
  std::unordered_map<std::string, std::size_t> slots_;
  std::vector<std::size_t> chosen_;  // The slots of the arguments, and then that of any probability
};

}  // namespace

bool starts_with_json_object(std::string_view first_lines) {
  first_lines.remove_prefix(std::min(first_lines.find_first_not_of(" \n"), first_lines.size()));
  std::vector<JsonMember> members;
  return first_lines.starts_with('{') &&
         !read_json_object(first_lines.substr(0, first_lines.find('\n')), members) && !members.empty();
}

Opened open_json_lines(RowStream stream, const TableRequest& request, Context& context) {
  JsonCursor cursor(stream.name(), stream.sample(), 1);
  if (!cursor.advance()) {
    if (!stream.is_all_in_sample())
      throw InputError({stream.name(), 1}, "this file starts with too many blank lines");
    return {Table(request.arities.empty() ? 0 : request.arities[0])};
  }
  const std::vector<std::string> headings = first_keys(cursor);
  const Columns columns = columns_under(headings, request, cursor.place(), context.notes);
  return {Table(columns.arguments.size()),
          std::make_unique<JsonReader>(std::move(stream), headings, columns, request, context)};
}

}  // namespace maybelog::read
