#include "count/elimination/network/network_builder.hpp"

#include <algorithm>
#include <array>
#include <cassert>

#include "lineage/structure.hpp"

namespace maybelog::count::elimination {
namespace {

/// With this, an AND or an OR of up to four Boolean variables is one table.
constexpr double rows_per_length = 2;
constexpr double most_rows = 1 << 26;

bool is_copy(const Law& law) {
  return law.conditions.size() == 1 && law.effects.size() == 1 && law.none.is_zero();
}

}  // namespace

Law law_on(std::vector<Event> conditions) {
  static constexpr Effect certain{Literal::never(), Number::one()};
  return {std::move(conditions), {&certain, 1}, Number()};
}

NetworkBuilder::NetworkBuilder(const Piece& piece, const Observations& observed, Work& work)
    : observed_(observed), work_(work), events_(node_limit(piece.lineage), Event::never()) {}

Event NetworkBuilder::event_of(Literal literal) const {
  return literal.is_negated() ? !events_[node_of(literal)] : events_[node_of(literal)];
}

std::optional<Law> NetworkBuilder::law_of(const Cause& cause) const {
  Law law{{}, cause.effects, cause.none};
  work_.spend(5 + cause.body.size());
  law.conditions.reserve(cause.body.size());
  for (const Literal literal : cause.body) law.conditions.push_back(event_of(literal));
  return law.normalise(network_) ? std::optional(std::move(law)) : std::nullopt;
}

std::size_t NetworkBuilder::length_of(const Law& law) const {
  std::size_t length = 0;
  for (const Event event : law.conditions) length += network_.variables[event.variable].size;
  return length;
}

bool NetworkBuilder::is_compact(const Scope& scope, std::size_t total_length) const {
  return scope.size() < 2 ||
         size_of(scope, network_) <= std::min(most_rows, rows_per_length * static_cast<double>(total_length));
}

void NetworkBuilder::define(const Table& table) {
  const std::vector<Literal> effects = table.effects();
  std::vector<Known> known;
  known.reserve(effects.size());
  for (const Literal effect : effects) known.push_back(known_of(effect));
  const bool is_observed = std::ranges::any_of(known, [](Known each) { return each.holds || each.fails; });
  if (!is_observed && table.laws().size() == effects.size() && std::ranges::all_of(table.laws(), is_copy)) {
    for (const Law& law : table.laws()) events_[node_of(law.effects[0].literal)] = law.conditions[0];
    return;
  }
  if (effects.size() == 1) {
    std::size_t length = 0;
    for (const Law& law : table.laws()) length += length_of(law);
    // An OR that fails ties together only what stands in one derivation.
    const auto has_all = [&](const Law& law) { return law.conditions.size() >= table.scope().size(); };
    const bool falls_apart = known[0].fails && std::ranges::none_of(table.laws(), has_all);
    if (falls_apart || !is_compact(table.scope(), length))
      return define(effects[0], {table.laws().begin(), table.laws().end()});
  }
  const std::vector<Event> events = add_variable(table.scope(), table.entries(effects), known);
  for (std::size_t index = 0; index < effects.size(); ++index)
    events_[node_of(effects[index])] = events[index];
}

void NetworkBuilder::define(Literal effect, std::vector<Law> laws) {
  events_[node_of(effect)] = add_disjunction(std::move(laws), known_of(effect));
}

std::vector<Event> NetworkBuilder::add_selector(Law law) {
  const Table table = table_of(std::move(law));
  const std::vector<Literal> effects = table.effects();
  return add_variable(table.scope(), table.entries(effects), std::vector<Known>(effects.size()));
}

/// A wide AND is the negation of a wide OR.
Table NetworkBuilder::table_of(Law law) {
  if (!is_compact(scope_of({&law, 1}), length_of(law))) {
    std::vector<Law> failures;
    for (const Event event : law.conditions) failures.push_back(law_on({!event}));
    law.conditions = {!add_disjunction(std::move(failures), {})};
  }
  Table table(scope_of({&law, 1}), network_, work_);
  std::vector<Law> laws{std::move(law)};
  [[maybe_unused]] const bool fits = table.add(laws);
  assert(fits);
  return table;
}

Event NetworkBuilder::add_disjunction(std::vector<Law> laws, Known known) {
  // In the entries of one effect, value 0 says that it holds. In an accumulator, value 1 does.
  const auto accumulator = static_cast<VariableId>(network_.variables.size());
  if (!known.fails) network_.variables.push_back({2, true});
  for (Law& law : laws) {
    const Table table = table_of(std::move(law));
    std::vector<Network::Entry> entries = table.entries(table.effects());
    if (known.fails) {
      add_variable(table.scope(), std::move(entries), {&known, 1});
      continue;
    }
    for (Network::Entry& entry : entries) entry.value = 1 - entry.value;
    network_.factors.push_back({table.scope(), accumulator, std::move(entries), depth_});
  }
  if (known.fails) return Event::never();
  return add_variable({accumulator}, {{0, 1, Number::one()}, {1, 0, Number::one()}}, {&known, 1})[0];
}

/// The entries' values are positions in `known`, with one more for "none". Only those that the evidence
/// allows and that some row gives become values of the variable.
std::vector<Event> NetworkBuilder::add_variable(Scope parents, std::vector<Network::Entry> entries,
                                                std::span<const Known> known) {
  const auto holding = std::ranges::count(known, true, &Known::holds);
  std::erase_if(entries, [&](const Network::Entry& entry) {
    const Known own = entry.value < known.size() ? known[entry.value] : Known();
    return own.fails || holding > (own.holds ? 1 : 0);
  });
  std::vector<Event> events(known.size() + 1, Event::never());
  for (const Network::Entry& entry : entries) events[entry.value] = Event::always();
  const auto size = static_cast<std::uint32_t>(std::ranges::count(events, Event::always()));
  VariableId variable = no_variable;
  if (size > 1) {
    variable = static_cast<VariableId>(network_.variables.size());
    network_.variables.push_back({size});
    std::uint32_t value = 0;
    for (Event& event : events) {
      if (event == Event::always()) event = {variable, value++};
    }
  }
  for (Network::Entry& entry : entries) entry.value = events[entry.value].value;
  network_.factors.push_back({std::move(parents), variable, std::move(entries), depth_});
  return events;
}

}  // namespace maybelog::count::elimination
