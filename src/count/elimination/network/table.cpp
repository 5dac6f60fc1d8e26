#include "count/elimination/network/table.hpp"

#include <algorithm>
#include <cassert>

namespace maybelog::count::elimination {

bool Law::normalise(const Network& network) {
  for (Event& event : conditions) {
    if (event == Event::never()) return false;
    if (event.is_negated && network.variables[event.variable].size == 2)
      event = {event.variable, 1 - event.value};
  }
  // For each variable, a value that it must have comes first, and makes its other conditions true or false.
  std::ranges::sort(conditions, {},
                    [](Event event) { return std::tuple(event.variable, event.is_negated, event.value); });
  std::size_t kept = 0;
  for (const Event event : conditions) {
    if (event == Event::always()) continue;
    if (kept > 0 && conditions[kept - 1].variable == event.variable) {
      const Event last = conditions[kept - 1];
      if (!last.is_negated && (last.value == event.value) == event.is_negated) return false;
      if (!last.is_negated || last == event) continue;
    }
    conditions[kept++] = event;
  }
  conditions.resize(kept);
  return true;
}

Scope scope_of(std::span<const Law> laws) {
  Scope scope;
  for (const Law& law : laws) {
    // The rows of a table all have the same variables.
    if (std::ranges::equal(law.conditions, scope, {}, &Event::variable)) continue;
    for (const Event event : law.conditions) scope.push_back(event.variable);
  }
  std::ranges::sort(scope);
  scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
  return scope;
}

double size_of(const Scope& scope, const Network& network) {
  double size = 1;
  for (const VariableId variable : scope) size *= network.variables[variable].size;
  return size;
}

Table::Table(Scope scope, const Network& network, Work& work)
    : scope_(std::move(scope)),
      network_(&network),
      work_(&work),
      free_rows_(static_cast<std::size_t>(size_of(scope_, network))) {
  assert(free_rows_ < union_bit);
  work.spend(20 + free_rows_);
  work.budget().check_room(free_rows_ * sizeof(Network::Entry));
  owners_.assign(free_rows_, free_row);
}

std::span<const std::uint32_t> Table::rows_of(const Law& law) {
  rows_.assign(1, 0);
  std::span<const Event> rest = law.conditions;
  for (const VariableId variable : scope_) {
    const std::uint32_t size = network_->variables[variable].size;
    for (std::uint32_t& row : rows_) row *= size;
    const auto is_next = [&] { return !rest.empty() && rest[0].variable == variable; };
    if (is_next() && !rest[0].is_negated) {
      for (std::uint32_t& row : rows_) row += rest[0].value;
      rest = rest.subspan(1);
      continue;
    }
    const std::size_t count = rows_.size();
    for (std::uint32_t value = 0; value < size; ++value) {
      if (is_next() && rest[0].value == value) {
        rest = rest.subspan(1);
        continue;
      }
      for (std::size_t index = 0; index < count; ++index) rows_.push_back(rows_[index] + value);
    }
    rows_.erase(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(count));
  }
  assert(rest.empty());
  work_->spend(2 + rows_.size() / 2);
  return rows_;
}

bool Table::claim(std::uint32_t row, std::uint32_t law) {
  std::uint32_t& owner = owners_[row];
  if (owner == free_row) return owner = law, --free_rows_, true;
  const auto union_of = [](const Law& of) {
    return Union{of.effects[0].literal, {of.effects[0].weight, of.none}};
  };
  const auto may_unite = [](const Law& of) {
    return of.effects.size() == 1 && !of.effects[0].outcome.is_coin();
  };
  if ((owner & union_bit) == 0) {
    if (!may_unite(laws_[owner])) return false;
    unions_.push_back(union_of(laws_[owner]));
    owner = static_cast<std::uint32_t>(unions_.size() - 1) | union_bit;
  }
  Union& known = unions_[owner & ~union_bit];
  const Union added = union_of(laws_[law]);
  if (!may_unite(laws_[law]) || added.effect != known.effect) return false;
  known.chance = either(known.chance, added.chance);
  return true;
}

bool Table::add(std::vector<Law>& laws) {
  const auto is_taken = [&](std::uint32_t row) { return owners_[row] != free_row; };
  const auto overlaps = [&](const Law& law) { return std::ranges::any_of(rows_of(law), is_taken); };
  if (!laws_.empty() && std::ranges::any_of(laws, overlaps)) return false;
  const std::size_t first = laws_.size();
  const std::size_t free_before = free_rows_;
  std::ranges::move(laws, std::back_inserter(laws_));
  bool fits = true;
  for (auto law = static_cast<std::uint32_t>(first); fits && law < laws_.size(); ++law) {
    fits = std::ranges::all_of(rows_of(laws_[law]), [&](std::uint32_t row) { return claim(row, law); });
  }
  if (fits) return true;
  std::ranges::move(std::span(laws_).subspan(first), laws.begin());
  laws_.resize(first);
  for (const Law& law : laws) {
    for (const std::uint32_t row : rows_of(law)) owners_[row] = free_row;
  }
  free_rows_ = free_before;
  return false;
}

std::vector<Literal> Table::effects() const {
  std::vector<Literal> effects;
  for (const Law& law : laws_) {
    if (law.effects.size() <= effects.size() &&
        std::ranges::equal(law.effects, std::span(effects).last(law.effects.size()), {}, &Effect::literal)) {
      continue;
    }
    for (const Effect& effect : law.effects) effects.push_back(effect.literal);
  }
  std::ranges::sort(effects);
  effects.erase(std::unique(effects.begin(), effects.end()), effects.end());
  return effects;
}

std::vector<Network::Entry> Table::entries(std::span<const Literal> effects) const {
  std::vector<Network::Entry> entries;
  entries.reserve(owners_.size());
  const auto none = static_cast<std::uint32_t>(effects.size());
  for (std::uint32_t row = 0; row < owners_.size(); ++row) {
    const auto add = [&](std::uint32_t value, Number weight, Literal outcome = Literal::always()) {
      if (!weight.is_zero()) entries.push_back({row, value, weight, outcome});
    };
    const auto add_effect = [&](const Effect& effect) {
      add(static_cast<std::uint32_t>(std::ranges::lower_bound(effects, effect.literal) - effects.begin()),
          effect.weight, effect.outcome);
    };
    if (owners_[row] == free_row) {
      add(none, Number::one());
    } else if ((owners_[row] & union_bit) != 0) {
      const Union& several = unions_[owners_[row] & ~union_bit];
      add_effect({several.effect, several.chance.yes});
      add(none, several.chance.no);
    } else {
      const Law& law = laws_[owners_[row]];
      work_->spend(law.effects.size());
      for (const Effect& effect : law.effects) add_effect(effect);
      add(none, law.none, !law.effects[0].outcome);
    }
  }
  return entries;
}

}  // namespace maybelog::count::elimination
