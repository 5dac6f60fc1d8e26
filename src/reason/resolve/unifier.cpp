#include "reason/resolve/unifier.hpp"

#include <algorithm>
#include <array>

namespace maybelog::reason {

Unifier::Unifier(Context& context)
    : symbols_(context.symbols), pacer_(context.budget), variable_functor_(symbols_.text(variable_functor)) {}

void Unifier::set_shape(SymbolId term, std::uint32_t width, bool is_variable) {
  shapes_.resize(std::max<std::size_t>(shapes_.size(), Symbols::ordinal(term) + 1), 0);
  shapes_[Symbols::ordinal(term)] = width << 1 | (is_variable ? 1 : 0);
}

SymbolId Unifier::variable(std::uint32_t number) {
  while (variables_.size() <= number) {
    pacer_.step();
    const SymbolId made =
        symbols_.compound(variable_functor_, std::array{symbols_.integer(variables_.size())});
    variables_.push_back(made);
    set_shape(made, variables_.size(), true);
  }
  return variables_[number];
}

SymbolId Unifier::compound(SymbolId functor, std::span<const SymbolId> arguments) {
  pacer_.step();
  const SymbolId made = symbols_.compound(functor, arguments);
  if (const std::uint32_t own = width(arguments); own > 0) set_shape(made, own, false);
  return made;
}

SymbolId Unifier::intern(const Term& term) {
  if (term.is_constant()) return term.symbol;
  if (term.is_variable()) return variable(index_of(term.variable));
  std::vector<SymbolId> arguments;
  arguments.reserve(term.arguments.size());
  for (const Term& argument : term.arguments) arguments.push_back(intern(argument));
  return compound(term.symbol, arguments);
}

std::uint32_t Unifier::width(std::span<const SymbolId> terms) const {
  std::uint32_t widest = 0;
  for (const SymbolId term : terms) widest = std::max(widest, width(term));
  return widest;
}

std::size_t Unifier::open_size(SymbolId term) {
  std::size_t size = 0;
  for (std::vector<SymbolId> parts{term}; !parts.empty(); pacer_.step()) {
    const SymbolId part = parts.back();
    parts.pop_back();
    if (width(part) == 0) continue;
    ++size;
    if (!is_variable(part)) std::ranges::copy(symbols_.arguments_of(part), std::back_inserter(parts));
  }
  return size;
}

// The arguments may have different bases, so each that is not ground gets a variable that is bound to it.
Value Unifier::build(SymbolId functor, std::span<const Value> arguments) {
  const std::uint32_t base = cells_.size();
  std::vector<SymbolId> terms;
  for (const Value argument : arguments) {
    const Value value = walk(argument);
    terms.push_back(width(value.term) == 0 ? value.term : variable(cells_.size() - base));
    if (width(value.term) > 0) cells_.push_back(value);
  }
  return {terms.empty() ? functor : compound(functor, terms), base};
}

Value Unifier::build_list(std::span<const Value> elements) {
  Value list{symbols_.empty_list(), 0};
  for (std::size_t i = elements.size(); i-- > 0;)
    list = build(symbols_.list_functor(), std::array{elements[i], list});
  return list;
}

template <typename Test>
bool Unifier::any_unbound(Value value, const Test& test) {
  for (unseen_.assign(1, value); !unseen_.empty(); pacer_.step()) {
    const Value part = walk(unseen_.back());
    unseen_.pop_back();
    if (is_variable(part.term)) {
      if (test(cell_of(part))) return true;
    } else if (width(part.term) > 0) {
      for (const SymbolId argument : symbols_.arguments_of(part.term))
        unseen_.push_back({argument, part.base});
    }
  }
  return false;
}

bool Unifier::is_ground(Value value) {
  return width(walk(value).term) == 0 || !any_unbound(value, [](std::uint32_t /*cell*/) { return true; });
}

inline bool Unifier::bind(Value variable, Value value) {
  const std::uint32_t own = cell_of(variable);
  if (is_variable(value.term)) {
    if (cell_of(value) == own) return true;
  } else if (width(value.term) > 0 && any_unbound(value, [&](std::uint32_t cell) { return cell == own; })) {
    return false;
  }
  cells_[own] = value;
  trail_.push_back(own);
  return true;
}

bool Unifier::unify(Value left, Value right) {
  equations_.clear();
  while (true) {
    left = walk(left);
    right = walk(right);
    if (is_variable(left.term)) {
      if (!bind(left, right)) return false;
    } else if (is_variable(right.term)) {
      if (!bind(right, left)) return false;
    } else if (width(left.term) == 0 && width(right.term) == 0) {
      if (left.term != right.term) return false;
    } else {
      pacer_.step();
      if (symbols_.kind(left.term) != symbols_.kind(right.term)) return false;
      const auto lefts = symbols_.arguments_of(left.term);
      const auto rights = symbols_.arguments_of(right.term);
      if (symbols_.functor_of(left.term) != symbols_.functor_of(right.term) || lefts.size() != rights.size())
        return false;
      for (std::size_t i = lefts.size(); i-- > 0;)
        equations_.push_back({{lefts[i], left.base}, {rights[i], right.base}});
    }
    if (equations_.empty()) return true;
    std::tie(left, right) = equations_.back();
    equations_.pop_back();
  }
}

bool Unifier::are_unifiable(Value left, Value right) {
  const Mark before = mark();
  const bool result = unify(left, right);
  undo(before);
  return result;
}

std::vector<Value> Unifier::save(std::uint32_t base) const {
  std::vector<Value> saved(cells_.begin() + base, cells_.end());
  for (Value& value : saved) value.base -= base;
  return saved;
}

void Unifier::restore(std::span<const Value> saved) {
  const std::uint32_t base = cells_.size();
  for (const Value value : saved) cells_.push_back({value.term, value.base + base});
}

void Unifier::start_copies(std::uint32_t first) {
  for (; !numbered_.empty(); numbered_.pop_back()) numbers_[numbered_.back()] = unnumbered;
  first_number_ = first;
}

void Unifier::copy_all(std::span<const SymbolId> terms, std::uint32_t base, std::vector<SymbolId>& copies) {
  start_copies();
  copies.resize(terms.size());
  for (std::size_t i = 0; i < terms.size(); ++i) copies[i] = copy({terms[i], base});
}

// Arguments go from the right, so that the tail of a list of variables is its own copy, and takes no new
// memory.
SymbolId Unifier::copy_open(Value value) {
  const auto enter = [&](Value part) {
    if (width(part.term) == 0) return copied_.push_back(part.term);
    if (!is_variable(part.term)) return copying_.push_back({part, symbols_.arguments_of(part.term).size()});
    const std::uint32_t cell = cell_of(part);
    if (cell >= numbers_.size()) numbers_.resize(cells_.size(), unnumbered);
    if (numbers_[cell] == unnumbered) {
      numbers_[cell] = first_number_ + numbered_.size();
      numbered_.push_back(cell);
    }
    copied_.push_back(variable(numbers_[cell]));
  };
  copied_.clear();
  copying_.clear();
  for (enter(value); !copying_.empty(); pacer_.step()) {
    const Value whole = copying_.back().value;
    const std::span<const SymbolId> arguments = symbols_.arguments_of(whole.term);
    if (copying_.back().missing > 0) {
      enter(walk({arguments[--copying_.back().missing], whole.base}));
      continue;
    }
    const std::span<SymbolId> copies = std::span(copied_).last(arguments.size());
    std::ranges::reverse(copies);
    copies[0] = std::ranges::equal(copies, arguments) ? whole.term
                                                      : compound(symbols_.functor_of(whole.term), copies);
    copied_.resize(copied_.size() - arguments.size() + 1);
    copying_.pop_back();
  }
  return copied_[0];
}

}  // namespace maybelog::reason
