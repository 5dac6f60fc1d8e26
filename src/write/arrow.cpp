#include "write/arrow.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <deque>
#include <optional>

#include "program/print.hpp"
#include "write/answer_lines.hpp"

namespace maybelog::write {
namespace {

constexpr std::size_t batch_rows = 65'536;

// Arrow's names for the types
constexpr char integers[] = "l";
constexpr char reals[] = "g";
constexpr char strings[] = "U";
constexpr char rows[] = "+s";

struct Field {
  std::string name;
  const char* format;
};

/// What a schema or an array owns. A consumer may move a child away, so each child owns its own.
template <typename Node>
struct Owned {
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  virtual ~Owned() {
    for (Node& child : children) {
      if (child.release != nullptr) child.release(&child);
    }
  }

  Node& add_child() { return *pointers.emplace_back(&children.emplace_back()); }

  static void hand_over(std::unique_ptr<Owned> owned, Node& node) {
    node.n_children = static_cast<std::int64_t>(owned->pointers.size());
    node.children = owned->pointers.data();
    node.private_data = owned.release();
    node.release = [](Node* released) {
      delete static_cast<Owned*>(released->private_data);
      released->release = nullptr;
    };
  }

  std::deque<Node> children;
  std::vector<Node*> pointers;
};

void describe(const Field& field, std::span<const Field> children, ArrowSchema& schema) {
  struct Named : Owned<ArrowSchema> {
    std::string name;
  };
  auto owned = std::make_unique<Named>();
  owned->name = field.name;
  for (const Field& child : children) describe(child, {}, owned->add_child());
  schema = {.format = field.format, .name = owned->name.c_str(), .flags = ARROW_FLAG_NULLABLE};
  Named::hand_over(std::move(owned), schema);
}

/// One batch of one column.
class Column : public Owned<ArrowArray> {
 public:
  explicit Column(const char* format) : format_(format), words_(format == strings ? 1 : 0) {}

  void add(std::int64_t word, bool is_valid = true) {
    if (length_ % 8 == 0) validity_.push_back(0);
    validity_.back() |= (is_valid ? 1 : 0) << (length_++ % 8);
    nulls_ += is_valid ? 0 : 1;
    words_.push_back(word);
  }
  void add_null() { add(static_cast<std::int64_t>(text.size()), false); }
  void add_real(double value) { add(std::bit_cast<std::int64_t>(value)); }
  /// The string is what was appended to `text`, and then `rest`.
  void end_string(std::string_view rest = {}) { add(static_cast<std::int64_t>(text.append(rest).size())); }

  void add_symbol(SymbolId symbol, const Symbols& symbols) {
    if (format_ == integers) return add(symbols.integer_of(symbol));
    if (format_ == reals) return add_real(symbols.real_of(symbol));
    if (symbols.kind(symbol) == SymbolKind::text) return end_string(symbols.text_of(symbol));
    print_symbol(text, symbol, symbols);
    end_string();
  }

  static void finish(std::unique_ptr<Column> column, std::int64_t length, ArrowArray& array) {
    column->buffers_ = {column->nulls_ > 0 ? column->validity_.data() : nullptr, column->words_.data(),
                        column->text.data()};
    array = {.length = length,
             .null_count = column->nulls_,
             .n_buffers = column->format_ == rows      ? 1
                          : column->format_ == strings ? 3
                                                       : 2,
             .buffers = column->buffers_.data()};
    hand_over(std::move(column), array);
  }

  std::string text;

 private:
  const char* format_;
  std::int64_t length_ = 0;
  std::int64_t nulls_ = 0;
  std::vector<std::uint8_t> validity_;
  std::vector<std::int64_t> words_;  // Values, or offsets into the text
  std::array<const void*, 3> buffers_{};
};

const char* format_of_argument(std::uint32_t position, const AnswerTable& table, const Symbols& symbols) {
  std::optional<SymbolKind> common;
  for (const AnswerGroup& group : table.groups) {
    for (std::size_t row = 0; position < group.signature.arity && row < group.size; ++row) {
      const SymbolKind kind = symbols.kind(group.arguments(row)[position]);
      if (kind != common.value_or(kind) || (kind != SymbolKind::integer && kind != SymbolKind::real))
        return strings;
      common = kind;
    }
  }
  return !common ? strings : common == SymbolKind::integer ? integers : reals;
}

class Stream {
 public:
  Stream(std::shared_ptr<const AnswerTable> table, std::shared_ptr<const Symbols> symbols)
      : table_(std::move(table)), symbols_(std::move(symbols)) {
    std::uint32_t arity = 0;
    for (const AnswerGroup& group : table_->groups) arity = std::max(arity, group.signature.arity);
    for (std::uint32_t position = 0; position < arity; ++position)
      fields_.push_back(
          {"arg" + std::to_string(position + 1), format_of_argument(position, *table_, *symbols_)});
  }

  void schema(ArrowSchema& out) { describe({"", rows}, fields_, out); }

  void next(ArrowArray& out) {
    out = {};
    const std::size_t count = std::min(batch_rows, table_->probabilities.size() - next_);
    if (count == 0) return;
    std::vector<std::unique_ptr<Column>> columns;
    for (const Field& field : fields_) columns.push_back(std::make_unique<Column>(field.format));
    for (const AnswerGroup& group : table_->groups) {
      const std::size_t end = std::min(next_ + count, group.first + group.size);
      for (std::size_t index = std::max(next_, group.first); index < end; ++index)
        add_answer(group, index, columns);
    }
    const auto length = static_cast<std::int64_t>(count);
    auto batch = std::make_unique<Column>(rows);
    for (auto& column : columns) Column::finish(std::move(column), length, batch->add_child());
    Column::finish(std::move(batch), length, out);
    next_ += count;
  }

 private:
  void add_answer(const AnswerGroup& group, std::size_t index,
                  std::span<const std::unique_ptr<Column>> columns) const {
    const std::span<const SymbolId> arguments = group.arguments(index - group.first);
    const Probability& probability = table_->probabilities[index];
    auto column = columns.begin();
    if (group.negated) (*column)->text += "\\+";
    print_atom((*column)->text, group.signature.name, arguments, *symbols_);
    (*column++)->end_string();
    for (const double number : {probability.value, probability.lower, probability.upper})
      (*column++)->add_real(number);
    (*column++)->end_string(name_of(probability.kind));
    (*column++)->end_string(symbols_->text_of(group.signature.name));
    for (const SymbolId argument : arguments) (*column++)->add_symbol(argument, *symbols_);
    while (column != columns.end()) (*column++)->add_null();
  }

  std::shared_ptr<const AnswerTable> table_;
  std::shared_ptr<const Symbols> symbols_;
  std::vector<Field> fields_{{"atom", strings}, {"probability", reals}, {"lower", reals},
                             {"upper", reals},  {"kind", strings},      {"predicate", strings}};
  std::size_t next_ = 0;
};

/// No exception may cross the interface, and only allocation can fail.
template <typename Out, void (Stream::*member)(Out&)>
int call(ArrowArrayStream* stream, Out* out) {
  try {
    (static_cast<Stream*>(stream->private_data)->*member)(*out);
    return 0;
  } catch (const std::bad_alloc&) {
    return ENOMEM;
  }
}

}  // namespace

void write_arrow(ArrowArrayStream& stream, std::shared_ptr<const AnswerTable> table,
                 std::shared_ptr<const Symbols> symbols) {
  stream.private_data = new Stream(std::move(table), std::move(symbols));
  stream.get_schema = call<ArrowSchema, &Stream::schema>;
  stream.get_next = call<ArrowArray, &Stream::next>;
  stream.get_last_error = [](ArrowArrayStream* /*stream*/) { return "out of memory"; };
  stream.release = [](ArrowArrayStream* released) {
    delete static_cast<Stream*>(released->private_data);
    released->release = nullptr;
  };
}

}  // namespace maybelog::write
