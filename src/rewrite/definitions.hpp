// Clauses sorted by what they define or ask.
#pragma once

#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "program/clause.hpp"

namespace maybelog::rewrite {

/// Requires a text constant or a compound.
inline Signature signature_of(const Term& atom) {
  return {atom.symbol, static_cast<std::uint32_t>(atom.arguments.size())};
}

enum class Purpose { definition, query, evidence };

Purpose purpose_of(Signature signature, const Symbols& symbols);
Purpose purpose_of(const Clause& clause, const Symbols& symbols);

/// What a query or evidence clause is about, and whether it negates that.
struct Subject {
  const Term& atom;
  bool negated;
};

Subject subject_of(const Clause& clause, const Symbols& symbols);

using maybelog::Definition;

class Definitions {
 public:
  Definitions(std::span<const Clause* const> clauses, const Symbols& symbols);

  std::span<const Definition> of(Signature signature) const;
  /// The predicates that have clauses, in the order of their first.
  const std::vector<Signature>& defined() const { return defined_; }
  /// The query and evidence clauses.
  const std::vector<const Clause*>& requests() const { return requests_; }

  /// Whether any clause mentions findall/3 or its kin.
  bool makes_ordered_lists() const { return makes_ordered_lists_; }

  /// Every predicate that the requests can reach, and with `all`, that any clause can.
  std::vector<Signature> needed(bool all, const Symbols& symbols) const;

 private:
  std::unordered_map<Signature, std::vector<Definition>, SignatureHash> definitions_;
  std::vector<Signature> defined_;
  std::vector<const Clause*> requests_;
  bool makes_ordered_lists_ = false;
};

}  // namespace maybelog::rewrite
