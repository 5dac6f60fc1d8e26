#include "reason/resolve/chain.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "program/arithmetic.hpp"

namespace maybelog::reason {
namespace {

using Fold = Aggregate::Fold;

/// Fewer items are narrow in any order.
constexpr std::size_t min_reordered_items = 8;

class Chain {
 public:
  Chain(const Aggregate& aggregate, Tuple call, const Code& code, Model& model, Unifier& unifier,
        Context& context)
      : aggregate_(aggregate),
        group_(call.first(call.size() - 1)),
        rules_(code[aggregate.partial].rules),
        model_(model),
        unifier_(unifier),
        symbols_(context.symbols),
        pacer_(context.budget) {
    if (aggregate.fold != Fold::list || unifier.width(call.back()) > 0) return;
    SymbolId rest = call.back();
    for (; symbols_.is_list_cell(rest); rest = symbols_.arguments_of(rest)[1]) wanted_tails_.insert(rest);
    wanted_tails_.insert(rest);
  }

  std::vector<Outcome> run(std::span<Item> items) {
    const bool is_list = aggregate_.fold == Fold::list || aggregate_.fold == Fold::set;
    states_.push_back({is_list ? symbols_.empty_list() : symbols_.integer(0), 0, new_fact()});
    model_.add_instance(rules_[start_rule], states_[0].fact, {}, 0);
    if (aggregate_.fold == Fold::max || aggregate_.fold == Fold::min) return find_extremes(items);
    if (aggregate_.fold == Fold::set) sort(items, false);
    if (aggregate_.fold == Fold::list) std::ranges::reverse(items);
    if (!is_list && !model_.keeps_certain) items = add_up_certain(items);
    if (!is_list) bring_alternatives_together(items);
    for (const Item& item : items) pass(item);

    std::vector<Outcome> outcomes;
    for (const State& state : states_) {
      if (state.count > 0 || !(aggregate_.needs_an_answer || aggregate_.fold == Fold::average))
        outcomes.push_back({result_of(state), state.fact});
    }
    return outcomes;
  }

 private:
  enum RulePosition : std::uint8_t { start_rule, take_rule, skip_rule };

  struct State {
    SymbolId value;
    std::uint32_t count;  // Of the items taken, as far as it matters
    Row fact;
  };

  Row new_fact() { return model_.relation(aggregate_.partial).append(group_); }

  void link(RulePosition rule, Row after, Row before, Row premise) {
    pacer_.step();
    model_.add_instance(rules_[rule], after, std::array{before, premise}, 0);
  }

  Row absence_of(const Item& item) {
    const Relation& goal = model_.relation(model_.rules.rules[rules_[take_rule]].body.back().predicate);
    return model_.add_absence(model_.rules.rules[rules_[skip_rule]].body.back().predicate, goal.row(item.row),
                              item.row);
  }

  Numeral number(SymbolId value) const {
    if (symbols_.kind(value) == SymbolKind::integer) return symbols_.integer_of(value);
    return evaluate(Term::constant(value, aggregate_.item.location), {}, symbols_);
  }

  std::uint32_t counted(std::size_t count) const {
    if (aggregate_.fold == Fold::count || aggregate_.fold == Fold::average) return count;
    return aggregate_.needs_an_answer && count > 0 ? 1 : 0;
  }

  void sort(std::span<Item> items, bool rising) const {
    std::ranges::stable_sort(items, [&](const Item& left, const Item& right) {
      return rising ? symbols_.compare(left.value, right.value) < 0
                    : symbols_.compare(left.value, right.value) > 0;
    });
  }

  /// The best item that holds decides, so the chain has one value: that none has so far.
  std::vector<Outcome> find_extremes(std::span<Item> items) {
    sort(items, aggregate_.fold == Fold::min);
    std::vector<Outcome> outcomes;
    Row none = states_[0].fact;
    for (const Item& item : items) {
      link(take_rule, outcomes.emplace_back(Outcome{item.value, new_fact()}).partial, none, item.row);
      if (item.is_certain) break;
      const Row before = std::exchange(none, new_fact());
      link(skip_rule, none, before, absence_of(item));
    }
    return outcomes;
  }

  /// Returns the other items.
  std::span<Item> add_up_certain(std::span<Item> items) {
    Numeral sum = std::int64_t{0};
    std::size_t uncertain = 0;
    for (const Item item : items) {
      pacer_.step();
      if (!item.is_certain) items[uncertain++] = item;
      if (item.is_certain && aggregate_.fold != Fold::count)
        sum = add(sum, number(item.value), aggregate_.item.location);
    }
    states_[0].value = to_symbol(sum, symbols_);
    states_[0].count = counted(items.size() - uncertain);
    return items.first(uncertain);
  }

  /// The faces of one die exclude each other, so the chain is narrow only if it passes them all before the
  /// next die. The column with the most values is taken to name the die, unless it is the value that is added
  /// up.
  void bring_alternatives_together(std::span<Item> items) {
    if (items.size() < min_reordered_items) return;
    const Atom& goal = model_.rules.rules[rules_[take_rule]].body.back();
    const Relation& relation = model_.relation(goal.predicate);
    struct Column {
      std::size_t weight;
      std::vector<std::uint32_t>
          ranks;  // By item: which of the column's values it has, in the order of their first
    };
    std::vector<Column> columns(relation.arity());
    for (std::size_t column = 0; column < columns.size(); ++column) {
      std::unordered_map<SymbolId, std::uint32_t> ranks;
      for (const Item& item : items)
        columns[column].ranks.push_back(
            ranks.try_emplace(relation.row(item.row)[column], ranks.size()).first->second);
      pacer_.step(items.size());
      columns[column].weight =
          same_argument(goal.arguments[column], aggregate_.item) && aggregate_.fold != Fold::count
              ? 0
              : ranks.size();
    }
    std::ranges::stable_sort(columns, std::greater{}, &Column::weight);
    std::vector<std::uint32_t> order(items.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](std::uint32_t left, std::uint32_t right) {
      const auto differing = std::ranges::find_if(
          columns, [&](const Column& column) { return column.ranks[left] != column.ranks[right]; });
      return differing != columns.end() && differing->ranks[left] < differing->ranks[right];
    });
    const std::vector<Item> unordered(items.begin(), items.end());
    for (std::size_t i = 0; i < order.size(); ++i) items[i] = unordered[order[i]];
  }

  State taking(State state, SymbolId item) {
    state.count = counted(state.count + 1);
    if (aggregate_.fold == Fold::sum || aggregate_.fold == Fold::average) {
      state.value = to_symbol(add(number(state.value), number(item), aggregate_.item.location), symbols_);
    } else if (aggregate_.fold != Fold::count) {
      const bool repeats = aggregate_.fold == Fold::set && state.value != symbols_.empty_list() &&
                           symbols_.arguments_of(state.value)[0] == item;
      if (!repeats) state.value = unifier_.compound(symbols_.list_functor(), std::array{item, state.value});
    }
    return state;
  }

  bool is_wanted(const State& state) const {
    return wanted_tails_.empty() || unifier_.width(state.value) > 0 || wanted_tails_.contains(state.value);
  }

  void pass(const Item& item) {
    if (item.is_certain && !model_.keeps_certain) {
      for (State& state : states_) state = taking(state, item.value);
      return;
    }
    const std::vector<State> before = std::exchange(states_, {});
    facts_.clear();
    const auto fact_of = [&](State state) {
      const auto [entry, is_new] =
          facts_.try_emplace(std::uint64_t{index_of(state.value)} << 32 | state.count);
      if (is_new) states_.push_back({state.value, state.count, entry->second = new_fact()});
      return entry->second;
    };
    if (!item.is_certain) {
      const Row absence = absence_of(item);
      for (const State& state : before) link(skip_rule, fact_of(state), state.fact, absence);
    }
    for (const State& state : before) {
      if (const State after = taking(state, item.value); is_wanted(after))
        link(take_rule, fact_of(after), state.fact, item.row);
    }
  }

  SymbolId result_of(const State& state) const {
    if (aggregate_.fold == Fold::average)
      return to_symbol(to_double(number(state.value)) / state.count, symbols_);
    return aggregate_.fold == Fold::count ? symbols_.integer(state.count) : state.value;
  }

  const Aggregate& aggregate_;
  Tuple group_;
  std::span<const std::uint32_t> rules_;
  Model& model_;
  Unifier& unifier_;
  Symbols& symbols_;
  Pacer pacer_;
  std::unordered_set<SymbolId> wanted_tails_;
  std::vector<State> states_;
  std::unordered_map<std::uint64_t, Row> facts_;  // Of the states, by value and count
};

}  // namespace

std::vector<Outcome> fold_items(const Aggregate& aggregate, std::span<Item> items, Tuple call,
                                const Code& code, Model& model, Unifier& unifier, Context& context) {
  return Chain(aggregate, call, code, model, unifier, context).run(items);
}

}  // namespace maybelog::reason
