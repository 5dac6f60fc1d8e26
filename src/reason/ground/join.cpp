#include "reason/ground/join.hpp"

#include <algorithm>

#include "program/arithmetic.hpp"

namespace maybelog::reason {
namespace {

/// A batch of this many instances is merged while it is still in the cache.
constexpr std::size_t batch_instances = 16'384;
constexpr std::uint32_t steps_between_checks = 1 << 14;

/// Leaves a gap between these elements and whatever is allocated after them.
template <typename T>
void resize_privately(std::vector<T>& elements, std::size_t size) {
  elements.reserve(size + private_bytes / sizeof(T) + 1);
  elements.resize(size);
}

}  // namespace

void Batch::clear() {
  heads.clear();
  hashes.clear();
  certain.clear();
  bodies.clear();
  groundings.clear();
}

void Join::start(const Plan& plan, std::span<const RowRange> ranges, const Model& model) {
  const Rule& rule = model.rules.rules[plan.rule];
  plan_ = &plan;
  choice_ = rule.toss ? &model.rules.choices[rule.toss->choice] : nullptr;
  resize_privately(values_, plan.initial_values.size());
  resize_privately(rows_, ranges.size());
  resize_privately(cursors_, ranges.size());
  std::ranges::copy(plan.initial_values, values_.begin());
  ranges_.assign(ranges.begin(), ranges.end());
  recorded_.clear();
  for (const std::uint32_t position : model.instances[plan.rule].recorded)
    recorded_.push_back({position, &model.relation(rule.body[position].predicate)});
  depth_ = 0;
  is_finished_ = false;
}

inline std::uint32_t Join::key_hash(const Loop& loop) const {
  std::uint32_t hash = 0;
  for (const Slot slot : loop.key) hash = extend_hash(hash, values_[slot]);
  return hash;
}

inline void Join::open(const Loop& loop, Cursor& cursor, Context& context) {
  cursor.loop = &loop;
  if (loop.relation == nullptr) return open_builtin(loop, cursor, context.symbols);
  cursor.range = ranges_[loop.position];
  if (loop.saved != nullptr) [[unlikely]] {
    cursor.next = cursor.range.begin;
    cursor.stretch = find_saved(loop, cursor.hint);
    return;
  }
  cursor.cells = loop.relation->cells().data();
  cursor.next = loop.index == nullptr ? cursor.range.begin : loop.index->newest(key_hash(loop));
}

inline bool Join::matches(const Cursor& cursor, Row row) {
  const Loop& loop = *cursor.loop;
  const SymbolId* tuple = cursor.cells + std::size_t{row} * loop.relation->arity();
  for (const ColumnSlot bind : loop.binds) values_[bind.slot] = tuple[bind.column];
  for (const ColumnSlot check : loop.checks) {
    if (values_[check.slot] != tuple[check.column]) return false;
  }
  rows_[loop.position] = row;
  return true;
}

inline bool Join::advance(Cursor& cursor, Context& context) {
  const Loop& loop = *cursor.loop;
  if (loop.relation == nullptr) return advance_builtin(loop, cursor, context.symbols);
  if (loop.saved != nullptr) [[unlikely]]
    return advance_saved(loop, cursor);
  const RowRange range = cursor.range;
  if (loop.index == nullptr) {
    for (; cursor.next < range.end; ++steps_taken_) {
      if (matches(cursor, cursor.next++)) return true;
    }
    return false;
  }
  // A chain comes down to the range from the newest row. Its next link loads while the inner loops run.
  for (; cursor.next != no_row && cursor.next >= range.begin; ++steps_taken_) {
    const Row row = std::exchange(cursor.next, loop.index->earlier(cursor.next));
    if (cursor.next != no_row) {
      loop.index->prefetch_earlier(cursor.next);
      __builtin_prefetch(cursor.cells + std::size_t{cursor.next} * loop.relation->arity());
    }
    if (row < range.end && matches(cursor, row)) return true;
  }
  return false;
}

/// Of the loop and its rivals, the one with the fewest rows for its key.
const Loop& Join::shortest(const Loop& loop) const {
  const auto rows_of = [&](const Loop& rival) -> double {
    if (Row hint = 0; rival.saved != nullptr) return find_saved(rival, hint).size();
    const double walked_share = 1 - static_cast<double>(ranges_[rival.position].begin) / rival.index->size();
    return walked_share * rival.index->count(key_hash(rival));
  };
  const Loop* best = &loop;
  double fewest = rows_of(loop);
  for (const Loop& rival : std::span(&loop + 1, loop.rivals)) {
    if (const double rows = rows_of(rival); rows < fewest) {
      best = &rival;
      fewest = rows;
    }
  }
  return *best;
}

inline bool Join::emit(Batch& batch) {
  SymbolId* head = batch.heads.extend(plan_->head.size());
  std::uint32_t hash = 0;
  for (const Slot slot : plan_->head) hash = extend_hash(hash, *head++ = values_[slot]);
  batch.hashes.push_back(hash);

  Row* body = batch.bodies.extend(recorded_.size());
  bool certain = choice_ == nullptr;
  for (const Recorded atom : recorded_) {
    *body++ = rows_[atom.position];
    certain = certain && atom.relation->is_certain(rows_[atom.position]);
  }
  batch.certain.push_back(certain);

  if (choice_ == nullptr) return certain;
  for (const VariableId variable : choice_->variables)
    batch.groundings.push_back(values_[index_of(variable)]);
  return recorded_.empty() && choice_->variables.empty();
}

// Each step is a few instructions, which a call would double.
[[gnu::flatten]] void Join::fill(Batch& batch, Context& context) {
  const std::span<const Loop> loops = plan_->loops;
  batch.clear();
  batch.rule = plan_->rule;
  if (loops.empty()) {
    emit(batch);
    is_finished_ = true;
    return;
  }
  // Merging the last batch may have moved the tuples.
  for (Cursor& cursor : std::span(cursors_).first(depth_)) {
    if (cursor.loop->relation != nullptr && cursor.loop->saved == nullptr)
      cursor.cells = cursor.loop->relation->cells().data();
  }
  if (depth_ == 0) open(loops[0], cursors_[depth_++], context);
  while (depth_ > 0 && batch.size() < batch_instances) {
    if (++steps_taken_ >= steps_between_checks) {
      steps_taken_ = 0;
      context.budget.check();
    }
    Cursor& cursor = cursors_[depth_ - 1];
    if (!advance(cursor, context)) {
      --depth_;
    } else if (cursor.loop->inner != 0) {
      const Loop& inner = loops[cursor.loop->inner];
      open(inner.rivals == 0 ? inner : shortest(inner), cursors_[depth_++], context);
    } else if (emit(batch)) {
      while (depth_ > 0 && cursors_[depth_ - 1].loop->needs_one_proof) --depth_;
    }
  }
  is_finished_ = depth_ == 0;
}

/// A saved table has an index for each column alone. The key's column with the fewest rows is walked.
[[gnu::noinline]] SavedTable::Stretch Join::find_saved(const Loop& loop, Row& hint) const {
  if (loop.key.empty()) return {0, 0, loop.saved->size()};
  SavedTable::Stretch fewest = loop.saved->find(loop.key_columns[0], values_[loop.key[0]], hint);
  hint = fewest.begin;
  for (std::size_t i = 1; i < loop.key.size() && fewest.size() > SavedTable::few_places; ++i) {
    const SavedTable::Stretch other = loop.saved->find(loop.key_columns[i], values_[loop.key[i]]);
    if (other.size() < fewest.size()) fewest = other;
  }
  return fewest;
}

[[gnu::noinline]] bool Join::advance_saved(const Loop& loop, Cursor& cursor) {
  SavedTable::Stretch& stretch = cursor.stretch;
  for (; loop.key.empty() ? cursor.next < cursor.range.end : stretch.size() > 0; ++steps_taken_) {
    if (!loop.key.empty()) loop.saved->prefetch_after(stretch.column, stretch.begin);
    const Row row = loop.key.empty() ? cursor.next++ : loop.saved->row_at(stretch.column, stretch.begin++);
    if (row < cursor.range.begin || row >= cursor.range.end) continue;
    for (const ColumnSlot bind : loop.binds) values_[bind.slot] = loop.saved->cell(row, bind.column);
    const auto passes = [&](ColumnSlot check) {
      return values_[check.slot] == loop.saved->cell(row, check.column);
    };
    if (!std::ranges::all_of(loop.checks, passes)) continue;
    rows_[loop.position] = row;
    return true;
  }
  return false;
}

[[gnu::noinline]] void Join::open_builtin(const Loop& loop, Cursor& cursor, const Symbols& symbols) {
  cursor.tries_left = 1;
  if (loop.atom->builtin != Builtin::between) return;
  std::int64_t low = integer_bound(loop.atom->arguments[0], values_, symbols);
  std::int64_t high = integer_bound(loop.atom->arguments[1], values_, symbols);
  if (!loop.binds_result) {
    const SymbolId wanted = values_[loop.result];
    const std::int64_t only = symbols.kind(wanted) == SymbolKind::integer ? symbols.integer_of(wanted) : low;
    low = std::max(low, only);
    high = std::min(high, only);
  }
  cursor.next_integer = low;
  cursor.tries_left = low > high ? 0 : static_cast<std::uint64_t>(high) - static_cast<std::uint64_t>(low) + 1;
}

[[gnu::noinline]] bool Join::advance_builtin(const Loop& loop, Cursor& cursor, Symbols& symbols) {
  if (cursor.tries_left == 0) return false;
  --cursor.tries_left;
  const Atom& atom = *loop.atom;
  if (is_test(atom.builtin)) return passes(atom.builtin, atom.arguments, values_, symbols) != atom.negated;
  SymbolId value{};
  if (atom.builtin == Builtin::between) {
    value = symbols.integer(cursor.next_integer);
    if (cursor.tries_left > 0) ++cursor.next_integer;
  } else if (atom.builtin == Builtin::is) {
    value = to_symbol(evaluate(*loop.known, values_, symbols), symbols);
  } else {
    value = instantiate(*loop.known, values_, symbols);
  }
  if (loop.binds_result) values_[loop.result] = value;
  return values_[loop.result] == value;
}

}  // namespace maybelog::reason
