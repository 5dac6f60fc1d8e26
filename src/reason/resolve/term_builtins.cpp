#include "reason/resolve/term_builtins.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "program/print.hpp"
#include "program/procedures.hpp"

namespace maybelog::reason {
namespace {

/// Each takes some tens of bytes in every call that it is passed to.
constexpr std::int64_t max_blanks = 1'000'000;

Solutions holds_if(bool condition) {
  return {.count = condition ? 1U : 0U};
}

}  // namespace

std::optional<Solutions> TermBuiltins::solve(const Atom& atom, std::span<const SymbolId> terms,
                                             std::uint32_t base) {
  atom_ = &atom;
  terms_ = terms;
  base_ = base;
  switch (atom.builtin) {
    case Builtin::unify: return give(0, {argument(1)});
    case Builtin::is: {
      const auto known = ground_values({&atom.arguments[1], 1}, base);
      if (!known) return std::nullopt;
      return give(0, {{to_symbol(evaluate(atom.arguments[1], *known, symbols_), symbols_), 0}});
    }
    case Builtin::between: return between();
    case Builtin::univ: return univ();
    case Builtin::functor: return functor();
    case Builtin::arg: return arg();
    case Builtin::length: return length();
    case Builtin::member:
    case Builtin::memberchk: return member();
    case Builtin::extend: return extend();
    case Builtin::procedure: return procedure();
    case Builtin::refuse: throw InputError(rules_.faults[atom.detail]);
    default: break;
  }
  Result result = test();
  if (result && atom.negated) result->count = 1 - result->count;
  return result;
}

std::optional<std::span<const SymbolId>> TermBuiltins::ground_values(std::span<const Term> expressions,
                                                                     std::uint32_t base) {
  bool is_ground = true;
  const auto look_up = [&](const Term& term) {
    const std::uint32_t number = index_of(term.variable);
    const Value value{unifier_.variable(number), base};
    is_ground = is_ground && unifier_.is_ground(value);
    if (number >= ground_values_.size()) ground_values_.resize(number + 1);
    if (is_ground) ground_values_[number] = unifier_.copy(value);
  };
  for (const Term& expression : expressions) expression.for_each_variable(look_up);
  return is_ground ? std::optional(std::span<const SymbolId>(ground_values_)) : std::nullopt;
}

Value TermBuiltins::read_list(Value list) {
  parts_.clear();
  for (; symbols_.is_list_cell(list.term); list = unifier_.walk(part(list, 1)))
    parts_.push_back(part(list, 0));
  pacer_.step(parts_.size());
  return list;
}

void TermBuiltins::read_term(Value term) {
  parts_.assign(1, {is_compound(term) ? symbols_.functor_of(term.term) : term.term, 0});
  if (!is_compound(term)) return;
  for (const SymbolId each : symbols_.arguments_of(term.term)) parts_.push_back({each, term.base});
}

std::int64_t TermBuiltins::integer(std::size_t position) {
  const Value value = argument(position);
  if (symbols_.kind(value.term) != SymbolKind::integer) refuse("an integer", value);
  return symbols_.integer_of(value.term);
}

void TermBuiltins::refuse(std::string_view needed, Value found) {
  const std::string name = atom_->builtin == Builtin::extend
                               ? "call/N"
                               : fmt::format("{}/{}", name_of(atom_->builtin, 0), terms_.size());
  unifier_.start_copies();
  fail(atom_->location,
       fmt::format("{} needs {}, but this is {:.60}", name, needed, to_text(unifier_.copy(found), symbols_)));
}

Solutions TermBuiltins::give(std::uint32_t first_argument, std::initializer_list<Value> values) {
  values_.append(values);
  return {1, first_argument, static_cast<std::uint32_t>(values.size())};
}

TermBuiltins::Result TermBuiltins::test() {
  const Builtin builtin = atom_->builtin;
  const Value first = argument(0);
  const Value last = argument(terms_.size() - 1);
  if (builtin == Builtin::is_var) return holds_if(is_unbound(first));
  if (builtin == Builtin::is_ground) return holds_if(unifier_.is_ground(first));
  if (const auto known = ground_values(atom_->arguments, base_))
    return holds_if(passes(builtin, atom_->arguments, *known, symbols_));
  if (builtin >= Builtin::is_integer) {
    return Solutions{.count = builtin == Builtin::is_compound && !is_unbound(first) ? 1U : 0U,
                     .is_provisional = is_unbound(first)};
  }
  if (builtin != Builtin::identical && builtin != Builtin::unifiable) return std::nullopt;
  if (!unifier_.are_unifiable(first, last)) return holds_if(false);
  unifier_.start_copies();
  if (const SymbolId copy = unifier_.copy(first); copy == unifier_.copy(last)) return holds_if(true);
  return Solutions{.count = builtin == Builtin::unifiable ? 1U : 0U, .is_provisional = true};
}

TermBuiltins::Result TermBuiltins::between() {
  const auto known = ground_values(std::span(atom_->arguments).first(2), base_);
  if (!known) return std::nullopt;
  const std::int64_t low = integer_bound(atom_->arguments[0], *known, symbols_);
  const std::int64_t high = integer_bound(atom_->arguments[1], *known, symbols_);
  if (low > high) return holds_if(false);
  if (is_unbound(argument(2)))
    return Solutions{static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low) + 1, 2, 1, low};
  return holds_if(symbols_.kind(argument(2).term) == SymbolKind::integer && low <= integer(2) &&
                  integer(2) <= high);
}

TermBuiltins::Result TermBuiltins::univ() {
  if (!is_unbound(argument(0))) {
    read_term(argument(0));
    return give(1, {unifier_.build_list(parts_)});
  }
  const Value end = read_list(argument(1));
  if (is_unbound(end)) return std::nullopt;
  if (end.term != symbols_.empty_list() || parts_.empty())
    refuse("a list of a name and arguments", argument(1));
  const Value name = unifier_.walk(parts_[0]);
  if (is_unbound(name)) return std::nullopt;
  if (is_compound(name) || (parts_.size() > 1 && symbols_.kind(name.term) != SymbolKind::text))
    refuse("a name", name);
  if (parts_.size() > max_arity + 1) refuse(fmt::format("at most {} arguments", max_arity), argument(1));
  return give(0, {unifier_.build(name.term, std::span(parts_).subspan(1))});
}

TermBuiltins::Result TermBuiltins::functor() {
  if (!is_unbound(argument(0))) {
    read_term(argument(0));
    return give(1, {parts_[0], number(parts_.size() - 1)});
  }
  const Value name = argument(1);
  if (is_unbound(name) || is_unbound(argument(2))) return std::nullopt;
  const std::int64_t arity = integer(2);
  if (arity < 0 || arity > std::int64_t{max_arity})
    refuse(fmt::format("an arity from 0 to {}", max_arity), argument(2));
  if (is_compound(name) || (arity > 0 && symbols_.kind(name.term) != SymbolKind::text))
    refuse("a name", name);
  parts_.resize(arity);
  for (Value& each : parts_) each = {unifier_.variable(0), unifier_.allocate(1)};
  return give(0, {unifier_.build(name.term, parts_)});
}

TermBuiltins::Result TermBuiltins::arg() {
  const Value term = argument(1);
  if (is_unbound(term)) return std::nullopt;
  read_term(term);
  const auto arity = static_cast<std::int64_t>(parts_.size() - 1);
  if (!is_unbound(argument(0)))
    return integer(0) < 1 || integer(0) > arity ? holds_if(false) : give(2, {parts_[integer(0)]});
  for (std::int64_t i = 1; i <= arity; ++i) give(0, {number(i), term, parts_[i]});
  return Solutions{parts_.size() - 1, 0, 3};
}

TermBuiltins::Result TermBuiltins::length() {
  const Value end = read_list(argument(0));
  if (!is_unbound(end))
    return end.term == symbols_.empty_list() ? give(1, {number(parts_.size())}) : holds_if(false);
  if (is_unbound(argument(1))) return std::nullopt;
  const std::int64_t count = integer(1);
  if (count < 0) return holds_if(false);
  if (count > max_blanks) refuse(fmt::format("a length of at most {}", max_blanks), argument(1));
  SymbolId list = symbols_.empty_list();
  for (std::uint32_t i = 0; i < count; ++i)
    list = unifier_.compound(symbols_.list_functor(), std::array{unifier_.variable(i), list});
  return give(0, {{list, unifier_.allocate(count)}});
}

TermBuiltins::Result TermBuiltins::member() {
  const bool is_open = is_unbound(read_list(argument(1)));
  if (atom_->builtin == Builtin::memberchk) {
    const auto found =
        std::ranges::find_if(parts_, [&](Value each) { return unifier_.are_unifiable(argument(0), each); });
    if (found != parts_.end()) return give(0, {*found});
    parts_.clear();
  }
  if (is_open) return std::nullopt;
  values_.append(parts_);
  return Solutions{parts_.size(), 0, 1};
}

TermBuiltins::Result TermBuiltins::extend() {
  const Value closure = argument(0);
  if (is_unbound(closure)) return std::nullopt;
  if (symbols_.kind(closure.term) < SymbolKind::text) refuse("a goal", closure);
  read_term(closure);
  const auto last = static_cast<std::uint32_t>(terms_.size() - 1);
  for (std::size_t i = 1; i < last; ++i) parts_.push_back(argument(i));
  const Signature called{parts_[0].term, static_cast<std::uint32_t>(parts_.size() - 1)};
  if (rules_.callable.contains(called))
    return give(last, {unifier_.build(called.name, std::span(parts_).subspan(1))});

  const std::string_view name = symbols_.text_of(called.name);
  if (is_output(name, called.arity)) return give(last, {{symbols_.text("true"), 0}});
  if (needs_prolog(name) || name == "aggregate")
    fail(atom_->location, fmt::format("{} cannot be called through call/N", to_text(called, symbols_)));
  if (std::ranges::count(rules_.table_names, name) > 0) {
    fail(atom_->location,
         fmt::format("this calls {}, but no table was loaded for it", to_text(called, symbols_)),
         "a table is loaded only if some goal names it: call it through a rule such as row(X,Y) :- "
         "table(X,Y).");
  }
  if (rules_.allows_unknown) return holds_if(false);
  fail(atom_->location,
       fmt::format("this calls {}, which has no facts and no rules", to_text(called, symbols_)));
}

TermBuiltins::Result TermBuiltins::procedure() {
  std::vector<std::optional<SymbolId>> known(terms_.size());
  for (std::size_t i = 0; i < known.size(); ++i) {
    if (unifier_.is_ground(argument(i))) known[i] = unifier_.copy(argument(i));
  }
  std::vector<SymbolId> found;
  if (!procedures()[atom_->detail].solve(known, atom_->location, symbols_, found)) return std::nullopt;
  for (const SymbolId value : found) values_.push_back({value, 0});
  return Solutions{found.size() / known.size(), 0, static_cast<std::uint32_t>(known.size())};
}

}  // namespace maybelog::reason
