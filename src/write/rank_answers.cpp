#include "write/rank_answers.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unordered_map>

#include "store/relation.hpp"

namespace maybelog::write {
namespace {

/// Two ways to count can differ in the last digits. Probabilities that agree in this many are tied.
constexpr int significant_digits = 12;
/// Where a last digit is rounded up. Products of short decimals often end in a 5, so it is well off the half.
constexpr double rounding_point = 0.5857864376;
/// Below this, the scale for rounding would overflow.
constexpr double least_rounded = 1e-290;

double rounded(double probability) {
  if (probability < least_rounded) return probability;
  const double scale = std::pow(10, significant_digits - 1 - std::floor(std::log10(probability)));
  return std::ceil(probability * scale - rounding_point) / scale;
}

/// An answer's places in the ranking, by each of its numbers. A lower place is a better one.
struct Entry {
  using Place = std::pair<double, Row>;

  Entry(const Probability& probability, Row position)
      : row(position),
        likely(-rounded(probability.value), row),
        at_best(-rounded(probability.upper), row),
        at_worst(-rounded(probability.lower), row) {}

  Row row;
  Place likely;
  Place at_best;
  Place at_worst;
};

/// Drops the answers of one query that `best` others certainly precede, and orders the rest.
void keep_best(std::vector<Entry>& entries, std::size_t best) {
  if (entries.size() > best) {
    std::ranges::nth_element(entries, entries.begin() + static_cast<std::ptrdiff_t>(best - 1), {},
                             &Entry::at_worst);
    const Entry::Place last = entries[best - 1].at_worst;
    std::erase_if(entries, [&](const Entry& entry) { return entry.at_best > last; });
  }
  std::ranges::sort(entries, {}, &Entry::likely);
}

/// The rows to list, in order.
std::vector<Row> rank_group(const AnswerGroup& group, std::span<const Probability> probabilities,
                            std::optional<std::size_t> best, double above, const Symbols& symbols) {
  std::vector<Row> rows(group.size);
  std::iota(rows.begin(), rows.end(), 0);
  std::erase_if(rows, [&](Row row) {
    return probabilities[row].upper < above && rounded(probabilities[row].upper) < rounded(above);
  });
  if (!best) return rows;
  const auto is_of_earlier_query = [&](Row left, Row right) {
    for (const std::uint32_t column : group.query_columns) {
      const SymbolId first = group.arguments(left)[column];
      const SymbolId second = group.arguments(right)[column];
      if (first != second) return symbols.compare(first, second) < 0;
    }
    return false;
  };
  std::ranges::stable_sort(rows, is_of_earlier_query);
  std::vector<Row> ranked;
  std::vector<Entry> entries;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    entries.emplace_back(probabilities[rows[i]], rows[i]);
    if (i + 1 < rows.size() && !is_of_earlier_query(rows[i], rows[i + 1])) continue;
    keep_best(entries, *best);
    for (const Entry& entry : entries) ranked.push_back(entry.row);
    entries.clear();
  }
  return ranked;
}

}  // namespace

void rank_answers(AnswerTable& table, std::optional<std::size_t> best, double above, const Symbols& symbols) {
  std::unordered_map<Signature, Relation, SignatureHash> listed[2];  // Not negated, and negated
  FlatArray<Probability> probabilities;
  for (AnswerGroup& group : table.groups) {
    const std::span<const Probability> own(table.probabilities.data() + group.first, group.size);
    Relation& seen =
        listed[group.negated ? 1 : 0].try_emplace(group.signature, group.signature.arity).first->second;
    FlatArray<SymbolId> cells;
    group.first = probabilities.size();
    for (const Row row : rank_group(group, own, best, above, symbols)) {
      const Row next = seen.size();
      if (best && seen.insert(group.arguments(row)) != next) continue;
      cells.append(group.arguments(row));
      probabilities.push_back(own[row]);
    }
    group.size = probabilities.size() - group.first;
    group.cells = std::move(cells);
  }
  table.probabilities = std::move(probabilities);
}

}  // namespace maybelog::write
