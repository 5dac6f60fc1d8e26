// The stream's batches, whatever their sizes, are cut into slices. A wave of slices is read on all threads
// and then let go, so a table that is made as it is read never has to be whole.
#include "read/arrow/arrow.hpp"

#include <cmath>
#include <cstring>
#include <deque>
#include <mutex>

#include <fmt/core.h>

#include "read/arrow/column.hpp"
#include "read/tables/cell.hpp"
#include "read/tables/headings.hpp"
#include "read/tables/row_batch.hpp"

namespace maybelog::read {
namespace {

/// A fifth of a millisecond of work.
constexpr std::size_t slice_rows = 2048;
/// Enough that little time is lost waiting for the last slice of a wave.
constexpr std::size_t slices_per_worker = 128;
/// An interner takes a page of symbols for itself, which a wave with fewer rows would waste.
constexpr std::size_t rows_worth_an_interner = 4096;

/// Releases a stream, a schema or an array that another library has filled in.
template <typename T>
struct Received : T {
  Received() : T{} {}
  Received(const Received&) = delete;
  Received& operator=(const Received&) = delete;
  ~Received() {
    if (this->release != nullptr) this->release(this);
  }
};

struct Field {
  std::size_t position;
  std::string heading;
  ArrowColumn column;
};

struct Slice {
  const ArrowArray* batch;
  std::size_t begin;
  std::size_t size;
  std::size_t rows_before;
  Table rows;
  bool is_read = false;
  /// The first text that spells a number, and its field.
  std::optional<std::pair<std::string, const Field*>> numeral;
};

using ColumnChooser = std::function<Columns(std::span<const std::string> headings)>;

/// pandas adds such a column, at the end, to a frame from which rows were dropped.
bool is_unnamed_index(const std::string& heading) {
  return heading.starts_with("__index_level_");
}

Columns columns_of_frame(const TableColumns& chosen, std::span<const std::string> headings,
                         const std::string& name) {
  Columns columns = columns_by_name({chosen.arguments, chosen.probability}, headings, {name});
  for (std::size_t position = 0; chosen.arguments.empty() && position < headings.size(); ++position) {
    if (position != columns.probability && !is_unnamed_index(headings[position]))
      columns.arguments.push_back(position);
  }
  return columns;
}

class ArrowReader {
 public:
  ArrowReader(ArrowArrayStream& stream, const std::string& name, Context& context)
      : stream_(stream), name_(name), file_(context.symbols.text(name)), context_(context) {
    if (stream.release == nullptr) throw UsageError("this Arrow stream has been released");
    for (unsigned worker = 0; worker < context.workers.size(); ++worker)
      interners_.emplace_back(context.symbols);
  }

  Table read(const ColumnChooser& choose) {
    choose_fields(choose);
    if (arguments_.size() > max_arity)
      throw InputError({name_}, fmt::format("a predicate has at most {} arguments", max_arity));
    Table table(arguments_.size());
    for (bool has_more = true; has_more;) {
      std::deque<Received<ArrowArray>> batches;
      std::vector<Slice> wave;
      while (has_more && wave.size() < slices_per_worker * context_.workers.size())
        has_more = receive(batches.emplace_back(), wave);
      read_wave(wave, table);
    }
    return table;
  }

  void read_rows(const std::function<void(std::span<const std::string>)>& take_headings,
                 const std::function<void(std::span<const ArrowCell>)>& take_row) {
    choose_fields([&](std::span<const std::string> all) { return columns_of_frame({}, all, name_); });
    std::vector<std::string> headings;
    for (const Field& field : arguments_) headings.push_back(field.heading);
    take_headings(headings);
    std::vector<ArrowCell> cells(arguments_.size());
    for (bool has_more = true; has_more;) {
      Received<ArrowArray> batch;
      std::vector<Slice> slices;
      has_more = receive(batch, slices);
      for (const Slice& slice : slices) {
        for (std::size_t row = 0; row < slice.size; ++row) {
          for (std::size_t at = 0; at < cells.size(); ++at)
            cells[at] = cell_or_null(slice, arguments_[at], row);
          take_row(cells);
        }
      }
    }
  }

 private:
  void check(int status) const {
    if (status == 0) return;
    const char* message = stream_.get_last_error(&stream_);
    throw InputError({name_}, fmt::format("cannot read this table: {}",
                                          message != nullptr ? message : std::strerror(status)));
  }

  void choose_fields(const ColumnChooser& choose) {
    Received<ArrowSchema> schema;
    check(stream_.get_schema(&stream_, &schema));
    is_one_column_ = std::string_view(schema.format) != "+s";
    std::vector<const ArrowSchema*> schemas{&schema};
    if (!is_one_column_) schemas.assign(schema.children, schema.children + schema.n_children);
    std::vector<std::string> headings;
    headings.reserve(schemas.size());
    for (const ArrowSchema* each : schemas) headings.emplace_back(each->name != nullptr ? each->name : "");

    const Columns columns = choose(headings);
    const auto field_at = [&](std::size_t position) {
      if (const auto column = ArrowColumn::of(*schemas[position]))
        return Field{position, headings[position], *column};
      const std::string_view extension = extension_of(*schemas[position]);
      throw InputError({name_},
                       fmt::format("the values of column {} are no constants: their Arrow type is {}",
                                   in_quotes(headings[position]),
                                   in_quotes(extension.empty() ? schemas[position]->format : extension)),
                       "cast the column to strings or numbers, or leave it out");
    };
    for (const std::size_t position : columns.arguments) arguments_.push_back(field_at(position));
    if (columns.probability) probability_ = field_at(*columns.probability);
  }

  /// Returns false at the end.
  bool receive(ArrowArray& batch, std::vector<Slice>& wave) {
    context_.budget.check();
    check(stream_.get_next(&stream_, &batch));
    if (batch.release == nullptr) return false;
    const auto length = static_cast<std::size_t>(batch.length);
    for (std::size_t begin = 0; begin < length; begin += slice_rows) {
      wave.push_back({&batch, begin, std::min(slice_rows, length - begin), rows_received_ + begin,
                      Table(arguments_.size())});
    }
    rows_received_ += length;
    return true;
  }

  // Each slice joins the table as soon as those before it have, while the other threads read on.
  void read_wave(std::vector<Slice>& wave, Table& table) {
    std::mutex joining;
    std::size_t joined = 0;
    const auto read_and_join = [&](std::size_t index, unsigned worker) {
      context_.budget.check();
      read_slice(wave[index], interners_[worker]);
      const std::lock_guard lock(joining);
      wave[index].is_read = true;
      for (; joined < wave.size() && wave[joined].is_read; ++joined)
        table.append(std::exchange(wave[joined].rows, Table(table.arity())));
    };
    context_.workers.for_each(wave.size(), rows_received_ - table.size(), read_and_join);
    for (const Slice& slice : wave) {
      if (!slice.numeral || std::exchange(has_noted_numeral_, true)) continue;
      context_.notes.add(
          fmt::format("{0}: column {1} holds strings, so its {2} is not the number {3}; if "
                      "numbers are meant, cast the column",
                      name_, in_quotes(slice.numeral->second->heading), in_quotes(slice.numeral->first),
                      slice.numeral->first));
    }
    context_.budget.report({"loading", table.size()});
  }

  void read_slice(Slice& slice, Symbols::Interner& interner) const {
    std::vector<std::vector<std::string_view>> texts;
    texts.reserve(arguments_.size());
    for (const Field& field : arguments_) texts.push_back(all_at_once(slice, field, &ArrowColumn::texts));
    const auto reals =
        probability_ ? all_at_once(slice, *probability_, &ArrowColumn::reals) : std::vector<double>();

    RowBatch batch(slice.rows, file_, interner);
    for (std::size_t row = 0; row < slice.size; ++row) {
      batch.start_row(slice.rows_before + row + 1);
      for (std::size_t i = 0; i < arguments_.size(); ++i) {
        if (texts[i].empty()) {
          add_cell(batch, slice, arguments_[i], row);
        } else {
          add_text(batch, slice, arguments_[i], row, texts[i][row]);
        }
      }
      const bool is_plain = !reals.empty() && reals[row] > 0 && reals[row] <= 1;
      if (probability_) batch.add_probability(is_plain ? reals[row] : probability_in(slice, row));
    }
    batch.flush();
  }

  /// Empty if the cells must be read one by one.
  template <typename Cells>
  Cells all_at_once(const Slice& slice, const Field& field,
                    Cells (ArrowColumn::*read)(const ArrowArray&, std::int64_t, std::size_t) const) const {
    const ArrowArray& batch = *slice.batch;
    if (is_one_column_ || may_have_nulls(batch)) return {};
    return (field.column.*read)(*batch.children[field.position], batch.offset + slice.begin, slice.size);
  }

  ArrowCell cell_or_null(const Slice& slice, const Field& field, std::size_t row) const {
    const ArrowArray& batch = *slice.batch;
    const auto index = static_cast<std::int64_t>(slice.begin + row);
    if (is_one_column_) return field.column.at(batch, index);
    if (is_null(batch, batch.offset + index)) return {};
    return field.column.at(*batch.children[field.position], batch.offset + index);
  }

  ArrowCell cell_at(const Slice& slice, const Field& field, std::size_t row) const {
    ArrowCell cell = cell_or_null(slice, field, row);
    if (cell.index() == 0)
      fail(slice, field, row, {"the value is null", "drop such rows, or fill in a value"});
    return cell;
  }

  void add_cell(RowBatch& batch, Slice& slice, const Field& field, std::size_t row) const {
    const ArrowCell cell = cell_at(slice, field, row);
    Symbols& symbols = context_.symbols;
    if (const auto* integer = std::get_if<std::int64_t>(&cell))
      return batch.add_symbol(symbols.integer(*integer));
    if (const auto* real = std::get_if<double>(&cell)) {
      if (std::isfinite(*real)) return batch.add_symbol(symbols.real(*real));
      fail(slice, field, row,
           {fmt::format("{} is no constant", *real), "drop such rows, or fill in a value"});
    }
    const auto* made = std::get_if<std::string>(&cell);
    add_text(batch, slice, field, row,
             made != nullptr ? batch.keep(*made) : std::get<std::string_view>(cell));
  }

  void add_text(RowBatch& batch, Slice& slice, const Field& field, std::size_t row,
                std::string_view text) const {
    Symbols& symbols = context_.symbols;
    if (text.size() > max_symbol_bytes) fail(slice, field, row, {"this text is longer than 16 MB", ""});
    if (may_be_number(text) && !slice.numeral && cell_number(text, symbols))
      slice.numeral.emplace(text, &field);
    if (rows_received_ < rows_worth_an_interner) return batch.add_symbol(symbols.text(text));
    batch.add_text(text);
  }

  double probability_in(const Slice& slice, std::size_t row) const {
    const ArrowCell cell = cell_at(slice, *probability_, row);
    const auto* real = std::get_if<double>(&cell);
    if (real != nullptr && *real >= 0 && *real <= 1) return std::abs(*real);
    std::string text;
    std::visit(
        [&]<typename T>(const T& value) {
          if constexpr (!std::is_same_v<T, std::monostate>) text = fmt::format("{}", value);
        },
        cell);
    const std::optional<double> probability = cell_probability(text);
    if (!probability) fail(slice, *probability_, row, probability_complaint(text));
    return *probability;
  }

  [[noreturn]] void fail(const Slice& slice, const Field& field, std::size_t row,
                         const Complaint& complaint) const {
    const std::size_t line = slice.rows_before + row + 1;
    throw InputError({name_, line},
                     fmt::format("row {}, column {}: {}", line, in_quotes(field.heading), complaint.cause),
                     complaint.hint);
  }

  ArrowArrayStream& stream_;
  const std::string& name_;
  SymbolId file_;
  Context& context_;
  std::vector<Symbols::Interner> interners_;  // By worker

  bool is_one_column_ = false;  // The batches are arrays of values, and not of rows.
  std::vector<Field> arguments_;
  std::optional<Field> probability_;
  std::size_t rows_received_ = 0;
  bool has_noted_numeral_ = false;
};

}  // namespace

Table read_arrow(ArrowArrayStream& stream, const TableColumns& columns, const std::string& name,
                 Context& context) {
  return ArrowReader(stream, name, context).read([&](std::span<const std::string> headings) {
    return columns_of_frame(columns, headings, name);
  });
}

Table read_arrow_file(const std::string& path, ArrowOpener open, const TableRequest& request,
                      Context& context) {
  Received<ArrowArrayStream> stream;
  open(path, stream);
  Workers alone(1);  // The caller may itself be one of the run's workers.
  Context own{context.symbols, context.notes, context.budget, alone};
  return ArrowReader(stream, path, own).read([&](std::span<const std::string> headings) {
    while (!headings.empty() && is_unnamed_index(headings.back()))
      headings = headings.first(headings.size() - 1);
    return columns_under(headings, request, {path}, context.notes);
  });
}

void read_arrow_rows(ArrowArrayStream& stream, const std::string& name, Context& context,
                     const std::function<void(std::span<const std::string>)>& take_headings,
                     const std::function<void(std::span<const ArrowCell>)>& take_row) {
  ArrowReader(stream, name, context).read_rows(take_headings, take_row);
}

}  // namespace maybelog::read
