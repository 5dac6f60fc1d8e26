// The resolver's rules, with their terms interned and an index on their first argument.
#pragma once

#include <unordered_map>
#include <vector>

#include "reason/model.hpp"
#include "reason/resolve/unifier.hpp"

namespace maybelog::reason {

struct RuleCode {
  std::vector<SymbolId> head;
  std::vector<std::vector<SymbolId>> goals;
  std::uint32_t variable_count = 0;
  bool is_internal = false;
};

struct PredicateCode {
  std::vector<std::uint32_t> rules;
  std::unordered_map<std::uint64_t, std::vector<std::uint32_t>> by_first_argument;
  const Aggregate* aggregate = nullptr;  ///< Whose result it is
  SymbolId item{};                       ///< Of that aggregate
  std::optional<PredicateId> negated;    ///< Whose absence it is
  bool is_stored = false;                ///< Its relation has all its facts already
  bool is_recursive = false;
  bool inspects =
      false;  ///< It asks whether something is bound, so its other tests do not wait for its caller
  bool has_rows_and_rules = false;
};

class Code {
 public:
  Code(const RuleSet& rules, Unifier& unifier, Context& context);

  const RuleCode& operator[](std::uint32_t rule) const { return rules_[rule]; }
  const PredicateCode& operator[](PredicateId predicate) const { return predicates_[index_of(predicate)]; }
  /// Those of the predicate's rules that may match the call, in their order.
  std::span<const std::uint32_t> rules_for(PredicateId predicate, Tuple call) const;

 private:
  /// The name and arity of a term that is no variable.
  std::uint64_t key_of(SymbolId term) const;
  void index(PredicateCode& predicate, const RuleSet& rules);

  const Unifier& unifier_;
  const Symbols& symbols_;
  std::vector<RuleCode> rules_;
  std::vector<PredicateCode> predicates_;
};

}  // namespace maybelog::reason
