#include "read/catalog/offer.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "read/tables/text_table.hpp"
#include "read/text/text_file.hpp"

namespace maybelog::read {
namespace {

/// A pipe's size is unknown. Taking it for large starts it early, with workers to spare.
constexpr std::size_t assumed_pipe_bytes = std::size_t{1} << 30;

bool contains(const std::vector<std::uint32_t>& arities, std::size_t arity) {
  return std::ranges::count(arities, arity) > 0;
}

/// Reads the first rows, in one way and then in the other. Nothing if neither works, with a warning.
std::optional<std::uint32_t> guess_arity(Offer& offer, Reading& reading, Context& context) {
  if (!offer.file.bytes) {
    throw InputError({display_name(offer.file.path)}, "no program says how many arguments these rows have",
                     "name a program that uses " + offer.request.predicate);
  }
  struct Seen : std::exception {};
  for (const bool guesses_probability : {true, false}) {
    Notes unsaid;
    Symbols symbols;
    Context trial{symbols, unsaid, context.budget, context.workers};
    TableRequest request = offer.request;
    request.guesses_probability = guesses_probability;
    std::uint32_t arity = 0;
    try {
      stream_load(
          offer.load(request, reading, trial), trial,
          [&](Table& rows) {
            arity = rows.arity();
            if (rows.size() > 0) throw Seen();
          },
          [] { return false; });
      if (!guesses_probability) return arity;
    } catch (const Seen&) {
      return arity;
    } catch (const InputError& fault) {
      if (guesses_probability) continue;
      context.notes.warn(fault.place(), "this file is not saved: " + fault.cause(), "no program uses it");
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<TableRequest> Offer::request_for(const Demands& wanted, Notes& notes) const {
  TableRequest asked = request;
  if (asked.holds_triples) {
    asked.arities = {3};
    const bool is_needed =
        std::ranges::any_of(wanted, [](const auto& entry) { return contains(entry.second, 2); });
    return is_needed && served.empty() ? std::optional(asked) : std::nullopt;
  }
  const auto entry = wanted.find(asked.predicate);
  if (entry == wanted.end()) return std::nullopt;
  asked.arities = entry->second;
  if (asked.names) {
    const std::size_t arity = asked.names->arguments.size();
    if (!contains(asked.arities, arity)) {
      notes.warn({file.path}, fmt::format("the chosen columns give {0}/{1}, but the program uses {0}/{2}",
                                          asked.predicate, arity, asked.arities[0]));
      return std::nullopt;
    }
    asked.arities = {static_cast<std::uint32_t>(arity)};
  }
  if (served.empty()) return asked;
  const std::optional<std::uint32_t> arity = asked.arity_for(width);
  return arity && !contains(served, *arity) && !asked.names ? std::optional(asked) : std::nullopt;
}

Load Offer::load(TableRequest asked, Reading& reading, Context& context) {
  const auto open = [this, &context, &reading, asked = std::move(asked)](Symbols::Interner& interner,
                                                                         const Drain& drain) -> Opened {
    if (std::exchange(was_opened, true) && !file.bytes) {
      throw InputError({display_name(file.path)}, "this pipe cannot be read a second time",
                       "save its data in a file");
    }
    if (file.format == DataFormat::sqlite)
      return {read_sqlite(file.path, sqlite_table, asked, reading.sqlite, interner, drain, context)};
    if (file.format == DataFormat::arrow)
      return {read_arrow_file(file.path, reading.open_arrow, asked, context)};
    TextStream text(open_file(file.path, &context.budget), display_name(file.path), context.notes);
    return open_text_table(std::move(text), file.format, asked, reading.rdf_files_before + rdf_number, drain,
                           context);
  };
  return {file.bytes.value_or(assumed_pipe_bytes), open};
}

void Offer::stream(const Demands& wanted, Reading& reading, RowSink& sink, Context& context) {
  TableRequest asked = request;
  const auto entry = wanted.find(asked.predicate);
  if (asked.names) {
    asked.arities = {static_cast<std::uint32_t>(asked.names->arguments.size())};
  } else if (asked.holds_triples ||
             (is_rdf(file.format) && (entry == wanted.end() || !has_graphs(file.format)))) {
    asked.arities = {3};
  } else if (entry != wanted.end()) {
    asked.arities = entry->second;
  } else if (const std::optional<std::uint32_t> arity = guess_arity(*this, reading, context)) {
    asked.arities = {*arity};
  } else {
    return;
  }
  // The reader keeps the id of the file's name, which is void once the sink has cleared its symbols.
  std::optional<std::string> name;
  const auto pass_on = [&](Table& rows) {
    if (rows.size() > 0 && !name) name = context.symbols.text_of(rows.origin(0).file);
    if (name) rows.set_file(context.symbols.text(*name));
    if (!request.holds_triples && rows.size() > 0) sink.add(request.predicate, rows);
    if (request.holds_triples) {
      for (const TripleRelation& relation : split_by_relation(rows, Pacer(context.budget)))
        sink.add(context.symbols.text_of(relation.name), relation.rows);
    }
  };
  stream_load(load(asked, reading, context), context, pass_on, [&] { return sink.make_room(); });
  if (name) return;
  if (sqlite_table.empty()) context.notes.add(display_name(file.path) + " has no rows");
  if (!request.holds_triples) sink.add(request.predicate, Table(asked.arities[0]));
}

std::vector<TripleRelation> split_by_relation(const Table& triples, Pacer pacer) {
  std::vector<TripleRelation> relations;
  std::unordered_map<SymbolId, std::size_t> indexes;
  triples.for_each_origin([&](Row row, Origin origin) {
    pacer.step();
    const Tuple triple = triples.row(row);
    const auto [index, is_new] = indexes.try_emplace(triple[1], relations.size());
    if (is_new) relations.push_back({triple[1]});
    relations[index->second].rows.add(std::array{triple[0], triple[2]}, triples.probability(row), origin);
  });
  return relations;
}

}  // namespace maybelog::read
