#include "rewrite/slices.hpp"

#include <algorithm>
#include <set>

#include "store/saved/saved_table.hpp"

namespace maybelog::rewrite {
namespace {

/// About so many values decide where to cut.
constexpr std::uint64_t sample_size = 4096;

}  // namespace

Slice Slice::through(const Slice& later) const {
  Slice both = *this;
  both.ranges.back().to = later.ranges.back().to;
  return both;
}

Slicer::Slicer(const RuleSet& rules, const Database& database, Context& context)
    : rules_(rules),
      database_(database),
      context_(context),
      by_head_(rules.rules_by_head()),
      has_ground_clauses_(rules.predicates.size()) {
  for (const Rule& rule : rules.set_aside) {
    if (!rule.ground.empty()) has_ground_clauses_[index_of(rule.head.predicate)] = true;
  }
}

// Any one atom that binds the variable will do, and a small table lists the fewest values.
std::optional<Slicer::Sources> Slicer::find_sources(Column column) const {
  const auto rows_of = [&](PredicateId predicate) {
    return rules_[predicate].role == Role::given ? Relation(database_, rules_[predicate]).size() : no_row;
  };
  Sources sources;
  std::set<Column> seen{column};
  for (std::vector<Column> pending{column}; !pending.empty();) {
    context_.budget.check();
    const auto [predicate, position] = pending.back();
    pending.pop_back();
    if (has_ground_clauses_[index_of(predicate)]) return std::nullopt;
    if (rules_[predicate].role == Role::given) sources.columns.emplace_back(predicate, position);
    for (const std::uint32_t index : by_head_.targets(index_of(predicate))) {
      const Rule& rule = rules_.rules[index];
      const Term& argument = rule.head.arguments[position];
      std::optional<Column> best;
      for (const Atom& atom : rule.body) {
        const auto same = std::ranges::find_if(
            atom.arguments, [&](const Term& each) { return same_argument(each, argument); });
        if (!atom.is_positive() || same == atom.arguments.end()) continue;
        if (!best || rows_of(atom.predicate) < rows_of(best->first))
          best.emplace(atom.predicate, same - atom.arguments.begin());
      }
      if (argument.is_constant()) {
        sources.constants.push_back(argument.symbol);
      } else if (!best) {
        return std::nullopt;
      } else if (seen.insert(*best).second) {
        pending.push_back(*best);
      }
    }
  }
  std::ranges::sort(sources.columns);
  return sources;
}

const std::optional<Slicer::Sources>& Slicer::sources_of(const Request& query, std::size_t position) {
  const auto [entry, is_new] = sources_.try_emplace({query.predicate, position});
  // To the resolver, a bound argument can be a different question.
  if (is_new && !query.is_resolved && position < query.shown.arity)
    entry->second = find_sources(entry->first);
  return entry->second;
}

/// The sources of the arguments by which the slice restricts the query. Nothing if it has no share in it.
std::optional<std::vector<const Slicer::Sources*>> Slicer::share_of(const Request& query,
                                                                    const Slice& slice) {
  std::vector<const Sources*> known;
  while (known.size() < slice.ranges.size()) {
    const std::optional<Sources>& sources = sources_of(query, known.size());
    if (!sources) break;
    known.push_back(&*sources);
  }
  const auto is_first = [](const Slice::Range& range) { return !range.from; };
  if (!std::ranges::all_of(std::span(slice.ranges).subspan(known.size()), is_first)) return std::nullopt;
  return known;
}

bool Slicer::holds(const Slice::Range& range, SymbolId value) const {
  return (!range.from || context_.symbols.compare(value, *range.from) >= 0) &&
         (!range.to || context_.symbols.compare(value, *range.to) < 0);
}

/// Visits the values of one in `stride` of the rows in the range, and two different ones if there are two.
/// Returns how many rows there are.
template <typename Visit>
Row Slicer::for_each_value(Column column, const Slice::Range& range, Row stride, const Visit& visit) const {
  const Relation relation(database_, rules_[column.first]);
  Pacer pacer(context_.budget);
  Row count = 0;
  if (const SavedTable* saved = relation.saved()) {
    for (const SavedTable::Stretch stretch :
         saved->find_between(column.second, range.from, range.to, context_.symbols)) {
      for (std::uint64_t place = stretch.begin; place < stretch.end; place += stride, pacer.step())
        visit(saved->value_at(column.second, place));
      if (stretch.size() > 0) visit(saved->value_at(column.second, stretch.end - 1));
      count += stretch.size();
    }
    return count;
  }
  SymbolId first{};
  bool has_second = false;
  for (Row row = 0; row < relation.size(); ++row, pacer.step()) {
    const SymbolId value = relation.row(row)[column.second];
    if (!holds(range, value)) continue;
    if (count == 0) first = value;
    const bool is_second = value != first && !std::exchange(has_second, true);
    if (count++ % stride == 0 || is_second) visit(value);
  }
  return count;
}

/// Sorted values from the last range, each about as often as it has rows. Nothing if no query can be cut
/// there.
std::optional<std::vector<SymbolId>> Slicer::sample(const Slice& slice) {
  bool has_argument = false;
  std::set<Column> columns;
  std::vector<SymbolId> values;
  for (const Request& query : rules_.queries) {
    const auto sources = share_of(query, slice);
    if (!sources || sources->size() < slice.ranges.size()) continue;
    has_argument = true;
    columns.insert(sources->back()->columns.begin(), sources->back()->columns.end());
    std::ranges::copy_if(sources->back()->constants, std::back_inserter(values),
                         [&](SymbolId value) { return holds(slice.ranges.back(), value); });
  }
  if (!has_argument) return std::nullopt;
  std::uint64_t rows = 0;
  for (const Column& column : columns)
    rows += for_each_value(column, slice.ranges.back(), no_row, [](SymbolId) {});
  const auto stride = static_cast<Row>(rows / sample_size + 1);
  for (const Column& column : columns)
    for_each_value(column, slice.ranges.back(), stride, [&](SymbolId value) { values.push_back(value); });
  std::ranges::sort(values, StandardOrder{context_.symbols});
  return values;
}

std::vector<Slice> Slicer::cut(Slice slice, std::size_t most_parts) {
  if (slice.ranges.empty()) slice.ranges.emplace_back();
  std::optional<std::vector<SymbolId>> sampled = sample(slice);
  for (; sampled && (sampled->empty() || sampled->front() == sampled->back()); sampled = sample(slice))
    slice.ranges.emplace_back();
  if (!sampled) return {};
  const std::vector<SymbolId>& values = *sampled;
  std::vector<Slice> parts{slice};
  SymbolId last = values.front();
  for (std::size_t part = 1; part < most_parts; ++part) {
    // A value with many rows gets a part of its own, which the next argument can cut.
    const auto bound =
        std::find_if(values.begin() + values.size() * part / most_parts, values.end(),
                     [&](SymbolId value) { return context_.symbols.compare(value, last) > 0; });
    if (bound == values.end()) break;
    last = *bound;
    parts.back().ranges.back().to = last;
    parts.emplace_back(slice).ranges.back().from = last;
  }
  return parts;
}

Table Slicer::list_values(std::span<const Sources* const> sources, const Slice& slice) {
  Table table(sources.size());
  std::vector<SymbolId> tuple;
  for (const Sources* own : sources) {
    const Slice::Range& range = slice.ranges[tuple.size()];
    Relation values(1);
    std::optional<SymbolId> last;
    const auto add = [&](SymbolId value) {
      if (std::exchange(last, value) != value) values.insert({&value, 1});
    };
    for (const SymbolId constant : own->constants) {
      if (holds(range, constant)) add(constant);
    }
    for (const Column& column : own->columns) for_each_value(column, range, 1, add);
    if (values.size() == 0) return table;
    tuple.push_back(values.row(0)[0]);
    assert(values.size() == 1 || tuple.size() == sources.size());
    for (Row row = 0; row < values.size() && tuple.size() == sources.size(); ++row) {
      tuple.back() = values.row(row)[0];
      table.add(tuple, no_coin, {context_.symbols.empty_list()});
    }
  }
  return table;
}

RuleSet Slicer::restrict(const Slice& slice, Database& copy) {
  RuleSet rules = rules_;
  std::vector<bool> is_dropped(rules.predicates.size());
  std::map<std::vector<Sources>, PredicateId> tables;
  for (Request& query : rules.queries) {
    const auto sources = share_of(query, slice);
    if (!sources) query.is_resolved = false;
    is_dropped[index_of(query.predicate)] = !sources;
    if (!sources || sources->empty()) continue;

    std::vector<Sources> key;
    for (const Sources* each : *sources) key.push_back(*each);
    const auto [entry, is_new] = tables.try_emplace(std::move(key));
    if (is_new) {
      // No program can spell a name that is no UTF-8.
      const SymbolId name = context_.symbols.text("\xFF" + std::to_string(tables.size()));
      entry->second = rules.add_predicate(Role::given, name, sources->size());
      rules.predicates.back().is_slice = true;
      copy.table(rules.predicates.back().signature) = list_values(*sources, slice);
    }
    is_dropped[index_of(query.predicate)] = copy.find(rules[entry->second].signature)->size() == 0;
    for (const std::uint32_t index : by_head_.targets(index_of(query.predicate))) {
      Rule& rule = rules.rules[index];
      const auto first = rule.head.arguments.begin();
      rule.body.insert(rule.body.begin(),
                       {entry->second, {first, first + std::ssize(*sources)}, rule.head.location});
    }
  }
  std::erase_if(rules.rules, [&](const Rule& rule) { return is_dropped[index_of(rule.head.predicate)]; });
  return rules;
}

}  // namespace maybelog::rewrite
