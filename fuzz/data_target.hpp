// Reads arbitrary bytes as data, from memory: no file is opened. They must be accepted or refused with an
// error that is safe to show, and the fast paths must give the rows that the full grammars give.
//
// Four bytes come first. The reader: `c` a table, `k` one with columns chosen by name, `3` triples,
// `s` Soufflé's facts, `v` a table of VLog's, `j` JSON lines, `n` N-Triples, `q` N-Quads, `t` Turtle, `g`
// TriG, `e` an edb.conf, `p` a text that is no program, `f` the argument of --facts, any other a file of
// unknown kind. Then a digit for the arity; `y` or `n` for --header; and a byte for the size of blocks, which
// are tiny so that short inputs cross many of their ends.
#pragma once

#include <algorithm>
#include <string_view>

#include "read/catalog/edb_conf.hpp"
#include "read/catalog/facts_option.hpp"
#include "read/csv/layout.hpp"
#include "read/csv/row.hpp"
#include "read/formats/foreign.hpp"
#include "read/json/json_lines.hpp"
#include "read/tables/text_table.hpp"
#include "require.hpp"

namespace maybelog::fuzz {

class DataTrial {
 public:
  static constexpr std::size_t settings_bytes = 4;

  explicit DataTrial(std::string_view input)
      : reader_(input[0]),
        block_bytes_(8 + static_cast<unsigned char>(input[3])),
        bytes_(input.substr(settings_bytes)) {
    request_.predicate = "t";
    request_.arities = {std::string_view("cksvj").find(reader_) == std::string_view::npos ? 3U
                                                                                          : input[1] & 3U};
    if (reader_ == 'q' || reader_ == 'g') request_.arities = {3U + (input[1] & 1U)};
    request_.is_vlog = reader_ == 'v';
    request_.header = input[2] == 'y' ? Header::yes : input[2] == 'n' ? Header::no : Header::detect;
    request_.holds_triples = reader_ == '3';
    if (reader_ == 'k') request_ = {"t", {2}, read::ColumnNames{{"b", "a"}, "p"}};
  }

  void run() {
    switch (reader_) {
      case 'c':
      case 'k':
      case '3': return check_table(load(bytes_, read::DataFormat::delimited));
      case 'n': return check_ntriples(load(bytes_, read::DataFormat::ntriples));
      case 's': load(bytes_, read::DataFormat::souffle); break;
      case 'v': load(bytes_, read::DataFormat::delimited); break;
      case 'j': load(bytes_, read::DataFormat::json_lines); break;
      case 'q': load(bytes_, read::DataFormat::nquads); break;
      case 't': load(bytes_, read::DataFormat::turtle); break;
      case 'g': load(bytes_, read::DataFormat::trig); break;
      case 'p': read::foreign_program(whole_text()); break;
      case 'e': read::read_edb_conf(Source("input", whole_text())); break;
      case 'f': read::parse_facts_option(bytes_); break;
      default: load(bytes_, read::DataFormat::any_text);
    }
  }

 private:
  read::TextStream stream(std::string_view bytes) {
    return {read::open_bytes(bytes, "input"), "input", notes_, block_bytes_};
  }

  /// With a line end added.
  std::string whole_text() {
    FlatArray<char> text;
    for (read::TextStream input = stream(bytes_); !input.at_end();) input.read(text);
    return std::string(text.begin(), text.end()) + '\n';
  }

  Table load(std::string_view bytes, read::DataFormat format) {
    const read::Load load{bytes.size(), [&](Symbols::Interner& /*interner*/, const read::Drain& drain) {
                            return read::open_text_table(stream(bytes), format, request_, 1, drain, context_);
                          }};
    return std::move(read::run_loads({&load, 1}, context_)[0]);
  }

  void check_table(const Table& table) {
    if (read::starts_with_json_object(read::RowStream(stream(bytes_)).sample())) return;
    const read::CsvLayout layout =
        read::find_csv_layout("input", read::RowStream(stream(bytes_)).sample(), request_, notes_);
    const Source source("input", whole_text());
    Row count = 0;
    for (read::CsvRow row{.end = layout.start}; row.end < source.text().size();) {
      row.split(source.text(), row.end, layout.delimiter);
      require(row.fault == read::CsvRow::Fault::none, "a faulty row was accepted");
      if (row.is_blank()) continue;
      require(count < table.size(), "a row was dropped");
      require(table.origin(count).line == source.line_at(row.begin), "a row has the wrong line");
      check_row(table, count++, row, layout.columns);
    }
    require(count == table.size(), "a row was invented");
  }

  void check_row(const Table& table, Row index, const read::CsvRow& row, const read::Columns& columns) {
    for (std::size_t argument = 0; argument < table.arity(); ++argument) {
      const std::string cell = row.cells.at(columns.arguments[argument]).value();
      const bool is_relation = request_.holds_triples && argument == 1;
      require(table.row(index)[argument] ==
                  (is_relation ? symbols_.text(cell) : read::cell_symbol(cell, symbols_)),
              "a cell was misread");
    }
    const auto probability =
        columns.probability ? read::cell_probability(row.cells.at(*columns.probability).value()) : no_coin;
    require(probability == table.probability(index), "a probability was misread");
  }

  // A space before each line sends every one of them to the parser.
  void check_ntriples(const Table& table) {
    std::string indented = " ";
    for (const char byte : whole_text()) indented += byte == '\n' ? "\n " : std::string(1, byte);
    require(reads_as(indented, read::DataFormat::ntriples, table), "the parser reads other triples");
    require(reads_as(indented, read::DataFormat::turtle, table), "Turtle gives other triples");
  }

  bool reads_as(std::string_view bytes, read::DataFormat format, const Table& table) {
    try {
      return std::ranges::equal(load(bytes, format).cells(), table.cells());
    } catch (const InputError&) {
      return false;
    }
  }

  char reader_;
  std::size_t block_bytes_;
  std::string_view bytes_;
  read::TableRequest request_;

  Symbols symbols_;
  Notes notes_;
  Budget budget_;
  Workers workers_{1};
  Context context_{symbols_, notes_, budget_, workers_};
};

inline void read_data(std::string_view input) {
  if (input.size() < DataTrial::settings_bytes) return;
  try {
    DataTrial(input).run();
  } catch (const Error& error) {
    require_safe(error);
  }
}

}  // namespace maybelog::fuzz
