#include "store/table.hpp"

#include <algorithm>

namespace maybelog {

Origin Table::origin(Row row) const {
  const auto starts_later = [](Row wanted, const Run& run) { return wanted < run.first_row; };
  const Run& run = *(std::upper_bound(runs_.begin(), runs_.end(), row, starts_later) - 1);
  return {run.origin.file, run.origin.line == 0 ? 0 : run.origin.line + (row - run.first_row)};
}

void Table::add(Tuple row, double probability, Origin origin, std::uint32_t choice) {
  if (choice != no_choice) {
    choices_.resize(size_, no_choice);
    choices_.push_back(choice);
  }
  add_rows(1, row, {&probability, probability == no_coin ? 0U : 1U}, origin);
}

void Table::add_rows(std::size_t count, Tuple cells, std::span<const double> probabilities, Origin first) {
  if (count == 0) return;
  if (count >= std::numeric_limits<Row>::max() - size_) throw Error("a table has more than 4 billion rows");
  const auto continues = [&](const Run& run) {
    const std::uint32_t next_line = run.origin.line == 0 ? 0 : run.origin.line + (size_ - run.first_row);
    return run.origin.file == first.file && next_line == first.line;
  };
  if (runs_.empty() || !continues(runs_.back())) runs_.push_back({size_, first});
  cells_.append(cells);
  if (!probabilities.empty()) {
    probabilities_.resize(size_, no_coin);
    probabilities_.append(probabilities);
  }
  size_ += static_cast<Row>(count);
  if (has_coins()) probabilities_.resize(size_, no_coin);
}

void Table::append(const Table& other, std::uint32_t line_offset) {
  if (other.has_choices()) {
    choices_.resize(size_, no_choice);
    choices_.append(other.choices_);
  }
  for (std::size_t run = 0; run < other.runs_.size(); ++run) {
    auto [first, origin] = other.runs_[run];
    const std::size_t count =
        (run + 1 < other.runs_.size() ? other.runs_[run + 1].first_row : other.size_) - first;
    if (origin.line != 0) origin.line += line_offset;
    const std::span<const double> probabilities = other.probabilities_;
    add_rows(count, other.cells().subspan(std::size_t{first} * arity_, count * arity_),
             other.has_coins() ? probabilities.subspan(first, count) : probabilities, origin);
  }
}

Table& Database::table(Signature signature) {
  const auto [entry, is_new] = tables_.try_emplace(signature, signature.arity);
  if (is_new) signatures_.push_back(signature);
  return entry->second;
}

const Table* Database::find(Signature signature) const {
  const auto entry = tables_.find(signature);
  return entry != tables_.end() ? &entry->second : nullptr;
}

}  // namespace maybelog
