#include "store/table.hpp"

#include <algorithm>

namespace maybelog {

Origin Table::origin(Row row) const {
  const auto starts_later = [](Row wanted, const Run& run) { return wanted < run.first_row; };
  return (std::upper_bound(runs_.begin(), runs_.end(), row, starts_later) - 1)->origin_of(row);
}

void Table::add(Tuple row, double probability, Origin origin, std::uint32_t choice) {
  if (choice != no_choice) {
    choices_.resize(size_, no_choice);
    choices_.push_back(choice);
  }
  add_rows(1, row, {&probability, probability == no_coin ? 0U : 1U}, origin);
}

void Table::add_rows(std::size_t count, Tuple cells, std::span<const double> probabilities, Origin first) {
  assert(cells.size() == count * arity_ && (probabilities.empty() || probabilities.size() == count));
  if (count == 0) return;
  if (count >= std::numeric_limits<Row>::max() - size_) throw Error("a table has more than 4 billion rows");
  const auto continues = [&](const Run& run) {
    return run.origin.file == first.file && run.origin_of(size_).line == first.line;
  };
  if (runs_.empty() || !continues(runs_.back())) runs_.push_back({size_, first});
  cells_.append(cells);
  if (!probabilities.empty()) {
    probabilities_.resize(size_, no_coin);
    probabilities_.append(probabilities);
  }
  size_ += static_cast<Row>(count);
  if (probabilities.empty() || std::ranges::count(probabilities, no_coin) > 0) end_of_certain_ = size_;
  if (has_coins()) probabilities_.resize(size_, no_coin);
}

void Table::append(const Table& other, std::uint32_t first_choice) {
  assert(other.arity_ == arity_);
  if (other.has_choices()) {
    choices_.resize(size_, no_choice);
    for (const std::uint32_t choice : other.choices_)
      choices_.push_back(choice == no_choice ? no_choice : first_choice + choice);
  }
  for (std::size_t run = 0; run < other.runs_.size(); ++run) {
    const auto [first, origin] = other.runs_[run];
    const std::size_t count =
        (run + 1 < other.runs_.size() ? other.runs_[run + 1].first_row : other.size_) - first;
    const std::span<const double> probabilities = other.probabilities_;
    add_rows(count, other.cells().subspan(std::size_t{first} * arity_, count * arity_),
             other.has_coins() ? probabilities.subspan(first, count) : probabilities, origin);
  }
}

void Table::set_file(SymbolId file) {
  for (Run& run : runs_) run.origin.file = file;
}

std::size_t Table::bytes() const {
  return cells().size_bytes() + probabilities_.size() * sizeof(double) +
         choices_.size() * sizeof(std::uint32_t) + runs().size_bytes();
}

Table& Database::table(Signature signature) {
  std::shared_ptr<Table>& table = tables_[signature];
  if (table == nullptr) {
    table = std::make_shared<Table>(signature.arity);
    signatures_.push_back(signature);
  }
  return *table;
}

void Database::share(Signature signature, const Database& owner) {
  share(signature, owner.tables_.at(signature));
}

void Database::share(Signature signature, std::shared_ptr<Table> table) {
  if (tables_.insert_or_assign(signature, std::move(table)).second) signatures_.push_back(signature);
}

void Database::add_saved(Signature signature, std::shared_ptr<const SavedTable> table) {
  assert(find(signature) != nullptr);
  saved_[signature].push_back(std::move(table));
}

const Database::SavedTables& Database::saved(Signature signature) const {
  static const SavedTables none;
  const auto entry = saved_.find(signature);
  return entry != saved_.end() ? entry->second : none;
}

Database::SavedTables Database::take_saved(Signature signature) {
  auto entry = saved_.extract(signature);
  return entry ? std::move(entry.mapped()) : SavedTables();
}

const Table* Database::find(Signature signature) const {
  const auto entry = tables_.find(signature);
  return entry != tables_.end() ? entry->second.get() : nullptr;
}

}  // namespace maybelog
