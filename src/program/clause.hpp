// A program as its author wrote it. Readers check syntax alone; meaning is the business of rewrite/.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "program/term.hpp"

namespace maybelog {

/// A body, or a part of one. An empty conjunction is true.
struct Goal {
  enum class Kind : std::uint8_t { call, conjunction, disjunction, negation };

  const Goal& unnegated() const { return kind == Kind::negation ? parts[0] : *this; }

  Kind kind = Kind::conjunction;
  Term call;                ///< A text constant or a compound: an atom, or a built-in such as `X < 3`
  std::vector<Goal> parts;  ///< A negation has one
  Location location;
};

struct Head {
  Term atom;  ///< A text constant or a compound
  std::optional<Term> probability;
  bool negated = false;
};

/// A fact, a rule or an annotated disjunction. Queries and evidence are clauses too, whose heads are
/// `query(Atom)` and `evidence(Atom[, Truth])`; there, a negated `Atom` is the compound `\+(Atom)`.
struct Clause {
  bool has_body() const { return body.kind != Goal::Kind::conjunction || !body.parts.empty(); }
  /// The parts of the body that must all hold.
  std::span<const Goal> conjuncts() const {
    return body.kind == Goal::Kind::conjunction ? std::span(body.parts) : std::span(&body, 1);
  }

  std::vector<Head> heads;  ///< If there are several, each has a probability
  Goal body;
  std::vector<std::string> variable_names;  ///< Each `_` is a variable of its own
  Location location;
  /// All groundings share one coin, as in a mined rule.
  bool has_one_coin = false;
  /// A predicate in this clause that has no facts and no rules is empty, and no fault.
  bool allows_unknown = false;
};

/// One head of a clause.
struct Definition {
  const Head& head() const { return clause->heads[alternative]; }

  const Clause* clause;
  std::uint32_t alternative;
};

/// Everything read from program files.
struct Script {
  std::vector<std::unique_ptr<Source>> sources;
  std::vector<Clause> clauses;
  /// `:- unknown(fail).` was seen.
  bool allows_unknown = false;

  const Source& add_source(std::string name, std::string text) {
    return *sources.emplace_back(std::make_unique<Source>(std::move(name), std::move(text)));
  }
};

}  // namespace maybelog
