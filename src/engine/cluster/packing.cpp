// Whole programs and their answers, as messages.
#include "engine/answers_data.hpp"
#include "engine/internals.hpp"
#include "engine/run.hpp"
#include "rewrite/definitions.hpp"
#include "wire/counting.hpp"
#include "wire/program.hpp"

namespace maybelog {
namespace {

constexpr std::string_view program_kind = "program";
constexpr std::string_view answers_kind = "answers";

std::vector<Signature> predicates_to_send(Engine& engine, std::optional<std::string_view> query,
                                          std::span<const PredicateName> also) {
  Symbols& symbols = engine.symbols();
  const Inputs inputs = engine.inputs(query);
  std::vector<Signature> wanted = rewrite::Definitions(inputs.clauses, symbols).needed(true, symbols);
  const auto want = [&](Signature signature) {
    if (std::ranges::count(wanted, signature) == 0) wanted.push_back(signature);
  };
  for (const PredicateName& predicate : also) want({symbols.text(predicate.first), predicate.second});
  // Files of triples tell their names only once they are read, which any predicate of two arguments brings
  // about.
  want({symbols.text(""), 2});
  return wanted;
}

/// A saved database goes by its path, and its rows stay where they are.
void put_saved(wire::Packer& message, std::span<const read::SavedSource> sources) {
  message.put_size(sources.size());
  for (const read::SavedSource& source : sources) {
    message.put_text(source.file->absolute_path());
    message.put(source.file->identity());
    message.put(source.predicate.has_value());
    if (source.predicate) message.put_text(*source.predicate);
  }
}

void get_saved(wire::Unpacker& unpacker, read::Catalog& catalog) {
  for (std::size_t left = unpacker.get_size(); left > 0; --left) {
    read::SavedSource source{std::make_shared<const SavedFile>(std::string(unpacker.get_text()))};
    if (source.file->identity() != unpacker.get<std::uint64_t>())
      throw InputError({source.file->path()}, "this is another saved database than the program was given");
    if (unpacker.get_flag()) source.predicate = unpacker.get_text();
    catalog.add_saved(std::move(source));
  }
}

/// The names on offer, less one for each table of the saved databases.
std::vector<std::string> names_left_behind(std::vector<std::string> names,
                                           std::span<const read::SavedSource> sources) {
  read::SavedOffers offers;
  for (const read::SavedSource& source : sources) offers.add(source);
  std::vector<std::string> saved = offers.names();
  std::ranges::sort(saved);
  std::ranges::sort(names);
  std::vector<std::string> others;
  std::ranges::set_difference(names, saved, std::back_inserter(others));
  return others;
}

}  // namespace

std::size_t Internals::symbol_bytes(Program& program) {
  return program.engine_->symbols().bytes();
}

std::string Internals::pack(Program& program, std::optional<std::string_view> query,
                            std::span<const PredicateName> also, const Options& options) {
  Engine& engine = *program.engine_;
  const std::vector<Signature> sent = predicates_to_send(engine, query, also);
  const Tables tables =
      within_limits(engine, options, [&](Context& context) { return engine.facts().load(sent, context); });
  const Inputs inputs = engine.inputs({});
  wire::SymbolPacker message(engine.symbols());
  wire::put_clauses(message, inputs.clauses);
  message.put(inputs.allows_unknown);
  wire::put_tables(message, tables.database);
  message.put(tables.choice_count);
  const std::vector<SymbolId> empty_names = engine.facts().empty_names();
  message.put_size(empty_names.size());
  for (const SymbolId name : empty_names) message.put_symbol(name);
  const std::vector<read::SavedSource> sources = engine.facts().saved_sources();
  put_saved(message, sources);
  const std::vector<std::string> left_behind = names_left_behind(tables.file_names, sources);
  message.put_size(left_behind.size());
  for (const std::string& name : left_behind) message.put_text(name);
  message.put_size(sent.size());
  for (const Signature signature : sent) message.put_signature(signature);
  return message.finish(program_kind);
}

Program Internals::unpack_program(std::string_view message) {
  Program program;
  Engine& engine = *program.engine_;
  wire::SymbolUnpacker unpacker(message, program_kind, engine.symbols());
  wire::get_clauses(unpacker, engine.script());
  engine.script().allows_unknown = unpacker.get_flag();
  Database tables = wire::get_tables(unpacker);
  engine.facts().add(std::move(tables), unpacker.get<std::uint32_t>());
  for (std::size_t left = unpacker.get_size(); left > 0; --left)
    engine.facts().add_empty(unpacker.get_symbol());
  get_saved(unpacker, engine.facts().catalog());
  std::vector<std::string> file_names(unpacker.get_size());
  for (std::string& name : file_names) name = unpacker.get_text();
  Facts::Signatures sent;
  for (std::size_t left = unpacker.get_size(); left > 0; --left) sent.insert(unpacker.get_signature());
  engine.facts().leave_behind(std::move(file_names), std::move(sent));
  unpacker.finish();
  return program;
}

std::string Internals::pack(const Answers& answers) {
  const Answers::Data& data = *answers.data_;
  wire::SymbolPacker message(*data.symbols);
  message.put_size(data.table.groups.size());
  for (const write::AnswerGroup& group : data.table.groups) {
    message.put_signature(group.signature);
    message.put(group.negated);
    message.put_size(group.size);
    for (const SymbolId cell : group.cells) message.put_symbol(cell);
  }
  wire::put_probabilities(message, data.table.probabilities);
  message.put_size(data.statistics.stages.size());
  for (const Statistics::Stage& stage : data.statistics.stages) {
    message.put_text(stage.name);
    message.put(stage.seconds);
    message.put(std::uint64_t{stage.peak_bytes});
  }
  wire::put_counts(message, data.statistics.counts);
  message.put(data.stopped);
  message.put(data.is_complete);
  return message.finish(answers_kind);
}

Answers Internals::unpack_answers(std::string_view message) {
  auto symbols = std::make_shared<Symbols>();
  auto data = std::make_shared<Answers::Data>();
  wire::SymbolUnpacker unpacker(message, answers_kind, *symbols);
  std::size_t count = 0;
  for (std::size_t left = unpacker.get_size(); left > 0; --left) {
    write::AnswerGroup group{unpacker.get_signature(), unpacker.get_flag(), count, unpacker.get_size()};
    for (std::size_t cell = 0; cell < group.size * group.signature.arity; ++cell)
      group.cells.push_back(unpacker.get_symbol());
    count += group.size;
    data->table.groups.push_back(std::move(group));
  }
  data->table.probabilities = wire::get_probabilities(unpacker);
  unpacker.require(data->table.probabilities.size() == count, "answers and probabilities differ in number");
  for (std::size_t left = unpacker.get_size(); left > 0; --left) {
    data->statistics.stages.push_back(
        {std::string(unpacker.get_text()), unpacker.get<double>(), unpacker.get<std::uint64_t>()});
  }
  data->statistics.counts = wire::get_counts(unpacker);
  data->stopped = unpacker.get_up_to(Stop::interrupt);
  data->is_complete = unpacker.get_flag();
  data->symbols = std::move(symbols);
  unpacker.finish();
  return Answers(std::move(data));
}

}  // namespace maybelog
