// A query over a saved database whose slices are answered elsewhere. Each side maps the file for itself, so
// the answers travel as the file's codes, and the client never reads their text.
#include "engine/internals.hpp"
#include "engine/slices/slicing.hpp"
#include "wire/counting.hpp"
#include "wire/symbols.hpp"

namespace maybelog {
namespace {

constexpr std::string_view slice_kind = "slice";
constexpr std::string_view slice_answers_kind = "answers of a slice";
/// Stands for a symbol that the file lacks, which follows in full. No dictionary is so large.
constexpr saved::Code no_code = saved::first_integer - 1;

SavedCodes codes_of(Engine& engine) {
  return {engine.facts().saved_sources().at(0).file, engine.symbols()};
}

std::string pack_slice(const rewrite::Slice& slice, const Symbols& symbols) {
  wire::SymbolPacker message(symbols);
  message.put_size(slice.ranges.size());
  for (const rewrite::Slice::Range& range : slice.ranges) {
    for (const std::optional<SymbolId>& bound : {range.from, range.to}) {
      message.put(bound.has_value());
      if (bound) message.put_symbol(*bound);
    }
  }
  return message.finish(slice_kind);
}

rewrite::Slice unpack_slice(std::string_view message, Symbols& symbols) {
  wire::SymbolUnpacker unpacker(message, slice_kind, symbols);
  const auto get_bound = [&] {
    return unpacker.get_flag() ? std::optional(unpacker.get_symbol()) : std::nullopt;
  };
  rewrite::Slice slice;
  for (std::size_t left = unpacker.get_size(); left > 0; --left)
    slice.ranges.push_back({get_bound(), get_bound()});
  unpacker.finish();
  return slice;
}

std::string pack_counted(const Counted& counted, const SavedCodes& codes, const Symbols& symbols) {
  wire::SymbolPacker message(symbols);
  message.put_size(counted.queries.table.groups.size());
  for (const write::AnswerGroup& group : counted.queries.table.groups) {
    message.put_signature(group.signature);
    message.put(group.negated);
    message.put_array<std::uint32_t>(group.query_columns);
    message.put_size(group.size);
    for (const SymbolId cell : group.cells) {
      const saved::Code code = codes.code_of(cell).value_or(no_code);
      message.put(code);
      if (code == no_code) message.put_symbol(cell);
    }
  }
  wire::put_probabilities(message, counted.result.probabilities);
  wire::put_counts(message, counted.result.methods);
  message.put(counted.queries.stopped != Stop::none ? counted.queries.stopped : counted.result.stopped);
  message.put(counted.queries.has_all_answers);
  return message.finish(slice_answers_kind);
}

Counted unpack_counted(std::string_view message, const SavedCodes& codes, Symbols& symbols) {
  wire::SymbolUnpacker unpacker(message, slice_answers_kind, symbols);
  Counted counted;
  std::size_t count = 0;
  for (std::size_t left = unpacker.get_size(); left > 0; --left) {
    write::AnswerGroup group{unpacker.get_signature(), unpacker.get_flag(), count};
    for (const std::uint32_t column : unpacker.get_array<std::uint32_t>()) {
      unpacker.require(column < group.signature.arity, "it names a column that it lacks");
      group.query_columns.push_back(column);
    }
    count += group.size = unpacker.get_size();
    for (std::size_t cell = 0; cell < group.size * group.signature.arity; ++cell) {
      const auto code = unpacker.get<saved::Code>();
      group.cells.push_back(code == no_code ? unpacker.get_symbol() : codes.symbol_of(code));
    }
    counted.queries.table.groups.push_back(std::move(group));
  }
  counted.result.probabilities = wire::get_probabilities(unpacker);
  unpacker.require(counted.result.probabilities.size() == count,
                   "answers and probabilities differ in number");
  counted.result.methods = wire::get_counts(unpacker);
  std::erase_if(counted.result.methods, [](const Statistics::Count& each) { return each.name == "slices"; });
  counted.result.stopped = unpacker.get_up_to(Stop::interrupt);
  counted.queries.has_all_answers = unpacker.get_flag();
  unpacker.finish();
  return counted;
}

}  // namespace

struct SlicedQuery::State {
  State(Engine& engine, std::optional<std::string_view> query, const Options& options)
      : run(engine.inputs_to_answer(query, options), options), answers(run.context().budget) {}

  Run run;
  SliceAnswers answers;
  std::optional<SavedCodes> codes;
  std::vector<std::string> slices;
};

SlicedQuery::SlicedQuery(Program& program, std::optional<std::string_view> query, const Options& options,
                         std::size_t slice_count) try {
  Engine& engine = Internals::engine_of(program);
  Options lasting = options;
  lasting.on_progress = nullptr;
  state_ = std::make_unique<State>(engine, query, lasting);
  if (engine.facts().saved_sources().empty()) return;
  state_->run.prepare_to_answer();
  if (!state_->run.database().has_saved()) return;
  state_->codes.emplace(codes_of(engine));
  for (const rewrite::Slice& slice : Slicing(state_->run).cut({}, slice_count))
    state_->slices.push_back(pack_slice(slice, engine.symbols()));
} catch (const Stopped& stopped) {
  throw LimitError(stopped.reason);
}

SlicedQuery::SlicedQuery(SlicedQuery&&) noexcept = default;
SlicedQuery::~SlicedQuery() = default;

const std::vector<std::string>& SlicedQuery::slices() const {
  return state_->slices;
}

std::string SlicedQuery::answer(Program& program, std::optional<std::string_view> query,
                                std::string_view slice, const Options& options) {
  Engine& engine = Internals::engine_of(program);
  const SavedCodes codes = codes_of(engine);
  Run run(engine.inputs(query), options);
  Slicing slicing(run);
  Counted counted = slicing.answer(unpack_slice(slice, engine.symbols()));
  slicing.sort(counted);
  return pack_counted(counted, codes, engine.symbols());
}

void SlicedQuery::absorb(std::size_t slice, std::string_view answers) {
  state_->answers.add(slice, unpack_counted(answers, state_->codes.value(), state_->run.context().symbols));
}

Answers SlicedQuery::finish(Stop stop) {
  const bool has_all_slices = state_->answers.slice_count() == state_->slices.size();
  Counted all = state_->answers.take();
  all.queries.has_all_answers &= has_all_slices;
  // To a worker, the client's timeout looks like an interrupt.
  if (stop != Stop::none && (!has_all_slices || all.result.stopped != Stop::none)) all.result.stopped = stop;
  state_->run.end_stage("waiting for the workers");
  return state_->run.conclude(std::move(all.queries), std::move(all.result));
}

}  // namespace maybelog
