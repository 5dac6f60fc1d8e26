// The oracle's own view of a program. Nothing in the oracle comes from the engine, so that no fault can be
// in both. It is written to be plainly right, and is slow.
#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace maybelog::oracle {

/// The oracle has no opinion on this program: it is too large, or its meaning is left open.
struct Declined : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A variable, a number or a constant, told apart by their spelling, or a compound. Goals are terms too.
struct Term {
  std::string name;
  std::vector<Term> args;

  bool is(const char* functor, std::size_t arity) const { return args.size() == arity && name == functor; }
  bool is_variable() const { return name[0] == '_' || (name[0] >= 'A' && name[0] <= 'Z'); }
  bool is_number() const;
  bool is_negation() const { return is("\\+", 1) || is("not", 1); }
  bool is_connective() const { return is_negation() || is(",", 2) || is(";", 2); }
  bool is_list() const { return is("[]", 0) || is(".", 2); }
  bool is_ground() const;
  /// Whether it or any part of it has this name.
  bool mentions(const std::string& part) const;
  /// Such as `path/2`.
  std::string predicate() const { return name + '/' + std::to_string(args.size()); }

  bool operator==(const Term& other) const { return name == other.name && args == other.args; }
};

struct Head {
  Term atom;  ///< Negated, if the clause blocks it
  std::optional<Term> probability;
};

/// Queries and evidence are clauses too.
struct Clause {
  std::vector<Head> heads;
  std::vector<Term> body;

  bool is_query() const { return heads[0].atom.name == "query"; }
  bool is_evidence() const { return heads[0].atom.name == "evidence"; }
};

using Clauses = std::vector<Clause>;
using Bindings = std::map<std::string, Term>;

/// Starts the name of a variable that an answer or a built-in brings along.
inline constexpr const char* new_prefix = "New#";

std::vector<Term> new_variables(std::size_t count);
Term integer(long value);
Term list_of(const std::vector<Term>& items, Term tail = {"[]"});
/// Declines a list whose end is not known.
std::vector<Term> items_of(const Term& list);

Term substitute(const Term& term, const Bindings& bindings);
/// On failure, `bindings` is left in no useful state.
bool unify(const Term& left, const Term& right, Bindings& bindings);

}  // namespace maybelog::oracle
