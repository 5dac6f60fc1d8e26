// A call sees a list whole or not at all, so `tosses([_,_,_])` would ask for the tosses of every length,
// which never end. Such a call gets a copy of its predicate for that length, without the rules that cannot
// give it. The caller still matches the whole list, so the copy only spares work.
#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "program/schedule.hpp"
#include "rewrite/magic/modes.hpp"
#include "rewrite/passes.hpp"

namespace maybelog::rewrite {
namespace {

using Length = std::optional<std::size_t>;

/// The lengths of the lists that a rule's variables must stand for.
class Lengths {
 public:
  Lengths(const RuleSet& rules, const Symbols& symbols) : rules_(rules), symbols_(symbols) {}

  Length of(const Term& term) const {
    if (term.is_constant()) return of(term.symbol);
    if (term.is_variable()) return known_.contains(term.variable) ? known_.at(term.variable) : Length();
    const Length tail = is_cell(term) ? of(term.arguments[1]) : Length();
    return tail ? *tail + 1 : tail;
  }

  /// `length/2` gives its list no elements, though it is an ordinary goal.
  bool is_measured(const Term& term) const { return term.is_variable() && measured_.contains(term.variable); }

  /// False if the term cannot be a list of that length. No length asks nothing.
  bool require(const Term& term, Length length) {
    if (!length) return true;
    if (term.is_constant()) return of(term) == length;
    if (term.is_variable()) return known_.try_emplace(term.variable, *length).first->second == length;
    return is_cell(term) && *length > 0 && require(term.arguments[1], *length - 1);
  }

  /// Follows the body's equations and its calls of `length/2`. False if they cannot all hold.
  bool deduce(const Rule& rule) {
    for (std::optional<std::size_t> before; std::exchange(before, known_.size()) != known_.size();) {
      for (const Atom& atom : rule.body) {
        const std::vector<Term>& sides = atom.arguments;
        if (atom.negated) continue;
        if (atom.builtin == Builtin::unify &&
            !(require(sides[0], of(sides[1])) && require(sides[1], of(sides[0]))))
          return false;
        if (!calls_length(atom)) continue;
        if (!require(sides[0], as_count(sides[1]))) return false;
        if (sides[0].is_variable()) measured_.insert(sides[0].variable);
      }
    }
    return true;
  }

 private:
  Length of(SymbolId list) const {
    std::size_t length = 0;
    for (; symbols_.is_list_cell(list); list = symbols_.arguments_of(list)[1]) ++length;
    return list == symbols_.empty_list() ? length : Length();
  }

  bool is_cell(const Term& term) const {
    return term.symbol == symbols_.list_functor() && term.arguments.size() == 2;
  }

  bool calls_length(const Atom& atom) const {
    return atom.is_positive() && rules_[atom.predicate].role == Role::library && atom.arguments.size() == 2 &&
           symbols_.text_of(rules_[atom.predicate].signature.name) == "length";
  }

  Length as_count(const Term& term) const {
    const bool is_integer = term.is_constant() && symbols_.kind(term.symbol) == SymbolKind::integer;
    return is_integer && symbols_.integer_of(term.symbol) >= 0 ? symbols_.integer_of(term.symbol) : Length();
  }

  const RuleSet& rules_;
  const Symbols& symbols_;
  std::map<VariableId, std::size_t> known_;
  std::set<VariableId> measured_;
};

class Follower {
 public:
  Follower(RuleSet& rules, Context& context)
      : rules_(rules),
        context_(context),
        written_(rules.rules),
        by_head_(rules.rules_by_head()),
        procedural_(find_procedural(rules)) {}

  void run() {
    for (Rule& rule : rules_.rules) {
      Lengths lengths(rules_, context_.symbols);
      if (lengths.deduce(rule)) redirect_calls(rule, lengths, std::numeric_limits<std::size_t>::max());
    }
    // Lists that only get longer need no copies, and would have no end of them.
    std::size_t longest_written = 0;
    for (const Call& call : pending_)
      longest_written = std::max(longest_written, *std::ranges::max(call.second));
    while (!pending_.empty()) {
      const Call call = std::move(pending_.back());
      pending_.pop_back();
      for (const std::uint32_t rule : by_head_.targets(index_of(call.first)))
        copy_rule(written_[rule], call, longest_written);
    }
  }

 private:
  /// A predicate, and the length of each argument that has one.
  using Call = std::pair<PredicateId, std::vector<Length>>;

  void copy_rule(Rule rule, const Call& call, std::size_t max_length) {
    context_.budget.check();
    Lengths lengths(rules_, context_.symbols);
    for (std::size_t i = 0; i < call.second.size(); ++i) {
      if (!lengths.require(rule.head.arguments[i], call.second[i])) return;
    }
    if (!lengths.deduce(rule)) return;
    rule.head.predicate = copies_.at(call);
    redirect_calls(rule, lengths, max_length);
    rules_.rules.push_back(std::move(rule));
  }

  void redirect_calls(Rule& rule, const Lengths& lengths, std::size_t max_length) {
    walk_from_the_left(rule, {}, [&](std::size_t position, const Bindings& bindings) {
      Atom& atom = rule.body[position];
      if (atom.negated || !procedural_[index_of(atom.predicate)] || !rules_[atom.predicate].has_lineage())
        return;
      Call call{atom.predicate, {}};
      for (const Term& argument : atom.arguments) {
        const bool is_whole = bindings.has(argument) && !lengths.is_measured(argument);
        const Length length = is_whole ? Length() : lengths.of(argument);
        call.second.push_back(length <= max_length ? length : Length());
      }
      if (std::ranges::any_of(call.second, &Length::has_value)) atom.predicate = copy_for(call);
    });
  }

  PredicateId copy_for(const Call& call) {
    const auto [entry, is_new] = copies_.try_emplace(call);
    if (is_new) {
      const Predicate original = rules_[call.first];
      entry->second = rules_.add_predicate(original.role, original.signature.name, original.signature.arity);
      pending_.push_back(call);
    }
    return entry->second;
  }

  RuleSet& rules_;
  Context& context_;
  std::vector<Rule> written_;
  Graph by_head_;
  std::vector<bool> procedural_;
  std::map<Call, PredicateId> copies_;
  std::vector<Call> pending_;
};

}  // namespace

void follow_list_lengths(RuleSet& rules, Context& context) {
  const auto may_have_lists = [](const Rule& rule) { return std::ranges::any_of(rule.body, makes_values); };
  if (std::ranges::any_of(rules.rules, may_have_lists)) Follower(rules, context).run();
}

}  // namespace maybelog::rewrite
