// What each name in a clause stands for: the user's rules and tables first, then built-ins and the library.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/context.hpp"
#include "program/rule.hpp"
#include "rewrite/definitions.hpp"
#include "store/table.hpp"

namespace maybelog::rewrite {

/// All that the user has given, with the tables that `definitions` needs already loaded.
struct Input {
  const Definitions& definitions;
  const Database& database;
  /// `:- unknown(fail).`
  bool allows_unknown = false;
  /// The names of tables that were not loaded, to suggest for a misspelt one.
  std::vector<std::string> table_names;
};

class Names {
 public:
  /// A predicate whose clauses are yet to become rules.
  struct Pending {
    PredicateId predicate;
    std::span<const Definition> definitions;
    const Table* table;
  };

  Names(const Input& input, RuleSet& rules, Context& context)
      : input_(input), rules_(rules), context_(context) {}

  /// Whether a call in this clause means a predicate of the user's.
  bool is_users(const Term& call, const Clause& clause) const {
    return !is_in_library(clause) && is_defined(signature_of(call));
  }
  bool is_in_library(const Clause& clause) const;
  /// The built-in that a call in this clause means, if any.
  std::optional<BuiltinName> builtin(const Term& call, const Clause& clause) const;
  /// The predicate that it means otherwise. Throws `InputError` if there is none.
  PredicateId predicate(const Term& call, const Clause& clause);
  /// Requires a predicate that the user has defined.
  PredicateId user_predicate(Signature signature);
  /// Requires a predicate of the library.
  PredicateId library_predicate(Signature signature);

  /// The predicate that call/N calls with a whole goal. It has a clause for each predicate made callable.
  PredicateId dispatcher();
  /// An unknown predicate is refused at `location`.
  void make_callable(Signature signature, Location location);
  /// For a goal that is not known until it is called.
  void allow_any_call() { allows_any_call_ = true; }
  /// Once every predicate has been named: if any call is allowed, makes everything callable.
  void make_rest_callable();

  /// Each predicate named so far, once.
  std::optional<Pending> next_pending();
  /// Once every predicate has been named. Such a slip would silently leave the answers unconditioned.
  void warn_of_misspelt_evidence();

 private:
  using Predicates = std::unordered_map<Signature, PredicateId, SignatureHash>;

  bool is_defined(Signature signature) const;
  const Definitions& library();
  [[noreturn]] void refuse_unknown(const Term& call) const;

  const Input& input_;
  RuleSet& rules_;
  Context& context_;
  std::optional<Definitions> library_;
  Predicates user_predicates_;
  Predicates library_predicates_;
  std::deque<Pending> pending_;
  std::optional<PredicateId> dispatcher_;
  std::deque<Definition> dispatches_;
  bool allows_any_call_ = false;
};

}  // namespace maybelog::rewrite
