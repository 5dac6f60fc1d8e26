// The tables of the saved databases that the user has named. They are never loaded here.
#pragma once

#include <memory>

#include "read/catalog/offer.hpp"
#include "store/saved/saved_table.hpp"

namespace maybelog::read {

/// A database, or under another name one of its predicates.
struct SavedSource {
  std::shared_ptr<const SavedFile> file;
  std::optional<std::string> predicate;
};

class SavedOffers {
 public:
  void add(SavedSource source);

  const std::vector<SavedSource>& sources() const { return sources_; }
  std::vector<std::string> names() const;
  /// How many files the blank nodes of the databases are numbered by.
  unsigned rdf_files() const;

  /// Gives the database the saved tables of these predicates.
  void lay_over(const Demands& wanted, Database& database, Context& context);
  void stream(RowSink& sink, Context& context);

 private:
  struct SavedOffer {
    const std::shared_ptr<const SavedTable>& open(Symbols& symbols);

    std::string predicate;
    std::shared_ptr<const SavedFile> file;
    const SavedFile::Entry* entry;
    std::shared_ptr<const SavedTable> table;
  };

  std::vector<SavedSource> sources_;
  std::vector<SavedOffer> offers_;
};

}  // namespace maybelog::read
