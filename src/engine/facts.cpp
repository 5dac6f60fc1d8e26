#include "engine/facts.hpp"

#include <algorithm>
#include <chrono>

#include <fmt/core.h>

#include "engine/internals.hpp"
#include "program/print.hpp"

namespace maybelog {
namespace {

/// How often a run that waits for another's loading looks at its own limits.
constexpr std::chrono::milliseconds waiting_interval{10};

}  // namespace

void Tables::load_saved(Signature signature, Context& context) {
  const Database::SavedTables parts = database.take_saved(signature);
  if (parts.empty()) return;
  const Table& own = *database.find(signature);
  if (own.size() == 0 && parts.size() == 1 && !parts[0]->has_choices())
    return database.share(signature, parts[0]->loaded(context.symbols, context.budget));
  auto merged = std::make_shared<Table>(signature.arity);
  merged->append(own);
  for (const std::shared_ptr<const SavedTable>& part : parts) {
    merged->append(*part->loaded(context.symbols, context.budget), choice_count);
    choice_count += part->choice_count();
  }
  database.share(signature, std::move(merged));
}

void Facts::add(Database rows, std::uint32_t choice_count) {
  for (const Signature signature : rows.signatures()) {
    Table& added = rows.table(signature);
    Table& table = database_.table(signature);
    if (table.size() == 0 && !added.has_choices()) {
      table = std::move(added);
    } else {
      table.append(added, choice_count_);
    }
  }
  choice_count_ += choice_count;
}

Tables Facts::load(std::span<const Signature> wanted, Context& context) {
  Tables tables = base_ != nullptr ? base_->load(wanted, context) : Tables{};
  const auto held = lock(context.budget);
  refuse_left_behind(wanted, context.symbols);
  catalog_.load(wanted, database_, context);
  for (const Signature signature : wanted) {
    if (std::ranges::count(empty_names_, signature.name) > 0) database_.table(signature);
  }
  warn_of_last_columns(wanted, context);

  // A table that a file may yet add to is left out, since another run may make it do so at any time.
  const std::vector<std::string> names = catalog_.names();
  const std::unordered_set<std::string_view> offered(names.begin(), names.end());
  const Signatures loaded = names.empty() ? Signatures{} : Signatures(wanted.begin(), wanted.end());
  const bool has_unread_triples = catalog_.has_unread_triples();
  for (const Signature signature : database_.signatures()) {
    if (has_unread_triples && signature.arity == 2) continue;
    if (loaded.contains(signature) || !offered.contains(context.symbols.text_of(signature.name)))
      lay_over(tables, signature);
  }
  tables.choice_count += choice_count_;
  tables.file_names.insert(tables.file_names.end(), names.begin(), names.end());
  catalog_.lay_saved_over(wanted, tables.database, context);
  return tables;
}

unsigned Facts::stream(std::vector<Signature> used, read::RowSink& sink, Context& context) {
  const unsigned rdf_files = base_ != nullptr ? base_->stream(used, sink, context) : 0;
  const auto held = lock(context.budget);
  if (!names_left_behind_.empty()) throw UsageError("a program that was sent from elsewhere cannot be saved");
  const auto is_program = [&](Origin origin) {
    return program_files_.contains(origin.file) || catalog_.is_named_by_program(origin.file);
  };
  for (const Signature signature : database_.signatures()) {
    read::copy_rows(context.symbols.text_of(signature.name), *database_.find(signature), context.symbols,
                    sink, context.budget, is_program);
    if (std::ranges::count(used, signature) == 0) used.push_back(signature);
  }
  for (const SymbolId name : empty_names_) sink.add(context.symbols.text_of(name), Table(0));
  return std::max(rdf_files, catalog_.stream(used, sink, context));
}

std::vector<read::SavedSource> Facts::saved_sources() const {
  std::vector<read::SavedSource> sources =
      base_ != nullptr ? base_->saved_sources() : std::vector<read::SavedSource>{};
  sources.insert(sources.end(), catalog_.saved_sources().begin(), catalog_.saved_sources().end());
  return sources;
}

std::unique_lock<std::timed_mutex> Facts::lock(Budget& budget) {
  std::unique_lock held(loading_, std::defer_lock);
  while (!held.try_lock_until(std::chrono::system_clock::now() + waiting_interval)) budget.check();
  return held;
}

void Facts::lay_over(Tables& tables, Signature signature) const {
  const Table& own = *database_.find(signature);
  const Table* below = tables.database.find(signature);
  if (below == nullptr && (tables.choice_count == 0 || !own.has_choices()))
    return tables.database.share(signature, database_);
  Database merged;
  if (below != nullptr) merged.table(signature).append(*below);
  merged.table(signature).append(own, tables.choice_count);
  tables.database.share(signature, merged);
}

void Facts::refuse_left_behind(std::span<const Signature> wanted, const Symbols& symbols) const {
  if (names_left_behind_.empty()) return;
  std::vector<PredicateName> missing;
  for (const Signature signature : wanted) {
    const std::string_view name = symbols.text_of(signature.name);
    if (!sent_.contains(signature) && std::ranges::binary_search(names_left_behind_, name))
      missing.emplace_back(name, signature.arity);
  }
  if (!missing.empty()) throw TablesLeftBehind(std::move(missing));
}

void Facts::warn_of_last_columns(std::span<const Signature> wanted, Context& context) const {
  for (const Signature signature : wanted) {
    const Signature wider{signature.name, signature.arity + 1};
    if (!certain_tables_.contains(wider) || std::ranges::count(wanted, wider) > 0) continue;
    context.notes.warn({},
                       fmt::format("rows were added to {}, but the program uses {}",
                                   to_text(wider, context.symbols), to_text(signature, context.symbols)),
                       "if their last column is a probability, say so when adding them");
  }
}

std::vector<SymbolId> Facts::empty_names() const {
  std::vector<SymbolId> names = base_ != nullptr ? base_->empty_names() : std::vector<SymbolId>{};
  names.insert(names.end(), empty_names_.begin(), empty_names_.end());
  return names;
}

void Facts::leave_behind(std::vector<std::string> file_names, Signatures sent) {
  names_left_behind_ = std::move(file_names);
  std::ranges::sort(names_left_behind_);
  sent_ = std::move(sent);
}

}  // namespace maybelog
