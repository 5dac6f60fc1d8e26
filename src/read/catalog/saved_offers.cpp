#include "read/catalog/saved_offers.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "read/tables/cell.hpp"

namespace maybelog::read {
namespace {

/// The predicate of that name, or else the only one.
std::string name_for(const SavedFile& file, const std::string& wanted) {
  std::set<std::string> names;
  for (const SavedFile::Entry& entry : file.tables()) names.insert(entry.name);
  if (names.contains(wanted)) return wanted;
  if (names.size() == 1) return *names.begin();
  throw InputError({file.path()}, "this saved database has no table " + in_quotes(wanted),
                   "name it without PRED= to take all its tables");
}

}  // namespace

const std::shared_ptr<const SavedTable>& SavedOffers::SavedOffer::open(Symbols& symbols) {
  if (table == nullptr) table = std::make_shared<const SavedTable>(SavedCodes(file, symbols), *entry);
  return table;
}

void SavedOffers::add(SavedSource source) {
  const std::string only = source.predicate ? name_for(*source.file, *source.predicate) : "";
  for (const SavedFile::Entry& entry : source.file->tables()) {
    if (!source.predicate || entry.name == only)
      offers_.push_back({source.predicate.value_or(entry.name), source.file, &entry});
  }
  sources_.push_back(std::move(source));
}

std::vector<std::string> SavedOffers::names() const {
  std::vector<std::string> names;
  names.reserve(offers_.size());
  for (const SavedOffer& offer : offers_) names.push_back(offer.predicate);
  return names;
}

unsigned SavedOffers::rdf_files() const {
  unsigned most = 0;
  for (const SavedSource& source : sources_) most = std::max(most, source.file->rdf_files());
  return most;
}

void SavedOffers::lay_over(const Demands& wanted, Database& database, Context& context) {
  std::set<std::string_view> served;
  for (SavedOffer& offer : offers_) {
    const auto demand = wanted.find(offer.predicate);
    if (demand == wanted.end()) continue;
    const saved::TableHead& head = offer.entry->head;
    for (const std::uint32_t arity : demand->second) {
      // A table without rows has no columns to tell its arity.
      if (arity != head.arity && head.rows > 0) continue;
      const Signature signature{context.symbols.text(offer.predicate), arity};
      database.table(signature);
      if (head.rows > 0) database.add_saved(signature, offer.open(context.symbols));
      served.insert(offer.predicate);
    }
  }
  for (const SavedOffer& offer : offers_) {
    const auto demand = wanted.find(offer.predicate);
    if (demand == wanted.end() || served.contains(offer.predicate)) continue;
    context.notes.warn({offer.file->path()},
                       fmt::format("this saved database has {0}/{1}, but the program uses {0}/{2}",
                                   offer.predicate, offer.entry->head.arity, demand->second[0]),
                       "to read its last column otherwise, save the table again with this program");
  }
}

void SavedOffers::stream(RowSink& sink, Context& context) {
  for (SavedOffer& offer : offers_) {
    const SavedTable& table = *offer.open(context.symbols);
    const Row stride = table.has_choices() ? table.size() : portion_rows;
    Row begin = 0;
    do {
      const Row end = begin + std::min(stride, table.size() - begin);
      Table portion(table.arity());
      table.load(std::exchange(begin, end), end, portion, context.symbols, context.budget);
      copy_rows(offer.predicate, portion, context.symbols, sink, context.budget);
    } while (begin < table.size());
  }
}

}  // namespace maybelog::read
