// The built-ins, on terms that may hold variables.
#pragma once

#include <optional>
#include <vector>

#include "program/arithmetic.hpp"
#include "program/rule.hpp"
#include "reason/resolve/unifier.hpp"

namespace maybelog::reason {

/// The ways in which a built-in holds. Each gives values to `width` arguments, from `first_argument` on.
struct Solutions {
  std::uint64_t count = 0;
  std::uint32_t first_argument = 0;
  std::uint32_t width = 0;
  /// If there is one, the values are the integers from it on, and are not stored.
  std::optional<std::int64_t> first_integer;
  /// It is what Prolog says of a test, but values for its variables could still change it.
  bool is_provisional = false;
};

class TermBuiltins {
 public:
  /// The values of solutions are appended to `values`.
  TermBuiltins(const RuleSet& rules, Unifier& unifier, FlatArray<Value>& values, Context& context)
      : rules_(rules),
        unifier_(unifier),
        values_(values),
        symbols_(context.symbols),
        pacer_(context.budget) {}

  /// Nothing if too little is bound. `terms` are the atom's arguments, with their variables from `base` on.
  std::optional<Solutions> solve(const Atom& atom, std::span<const SymbolId> terms, std::uint32_t base);
  /// The values of the expressions' variables, by number, if all are ground. They last until the next call.
  std::optional<std::span<const SymbolId>> ground_values(std::span<const Term> expressions,
                                                         std::uint32_t base);

 private:
  using Result = std::optional<Solutions>;

  Value argument(std::size_t position) const { return unifier_.walk({terms_[position], base_}); }
  Value part(Value compound, std::size_t position) const {
    return {symbols_.arguments_of(compound.term)[position], compound.base};
  }
  bool is_unbound(Value walked) const { return unifier_.is_variable(walked.term); }
  bool is_compound(Value walked) const {
    return !is_unbound(walked) && symbols_.kind(walked.term) == SymbolKind::compound;
  }
  /// Fills `parts_` with the elements of a list, and returns what ends it.
  Value read_list(Value list);
  /// Fills `parts_` with the name and the arguments of a term.
  void read_term(Value term);
  std::int64_t integer(std::size_t position);
  [[noreturn]] void refuse(std::string_view needed, Value found);
  Solutions give(std::uint32_t first_argument, std::initializer_list<Value> values);
  Value number(std::int64_t value) { return {symbols_.integer(value), 0}; }

  Result test();
  Result between();
  Result univ();
  Result functor();
  Result arg();
  Result length();
  Result member();
  Result extend();
  Result procedure();

  const RuleSet& rules_;
  Unifier& unifier_;
  FlatArray<Value>& values_;
  Symbols& symbols_;
  Pacer pacer_;

  const Atom* atom_ = nullptr;
  std::span<const SymbolId> terms_;
  std::uint32_t base_ = 0;
  std::vector<Value> parts_;
  std::vector<SymbolId> ground_values_;
};

}  // namespace maybelog::reason
