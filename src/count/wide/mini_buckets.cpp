#include "count/wide/mini_buckets.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "count/elimination/cells.hpp"

namespace maybelog::count::elimination {
namespace {

/// A power of a smaller weight's inverse would lose too much to rounding.
constexpr double least_weight = 1e-3;
/// Added to each marginal before its logarithm is taken, so that an impossible value asks for a finite shift.
constexpr double least_marginal = 1e-9;
constexpr double largest_shift = 30;

/// A product that underflowed would be taken for an impossible one.
double checked_product(double left, double right) {
  const double product = left * right;
  if (product < 1e-290 && left > 0 && right > 0) throw OutOfRange();
  return product;
}

double power(double base, double exponent) {
  return exponent == 1 || base == 1 ? base : std::pow(base, exponent);
}

}  // namespace

double MiniBuckets::size_of(std::span<const VariableId> scope) const {
  double size = 1;
  for (const VariableId variable : scope) size *= size_of(variable);
  return size;
}

MiniBuckets::MiniBuckets(const Network& network, std::span<const VariableId> order, double most_cells,
                         Work& work)
    : network_(network) {
  std::vector<std::uint32_t> ranks(order.size());
  for (std::uint32_t rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank;
  const auto rank_of = [&](VariableId variable) { return ranks[variable]; };
  std::vector<std::vector<std::uint32_t>> waiting(order.size());
  const auto add_table = [&](std::vector<VariableId> scope) {
    if (!scope.empty()) waiting[rank_of(std::ranges::min(scope, {}, rank_of))].push_back(tables_.size());
    tables_.push_back({std::move(scope), {}});
  };
  for (const Network::Factor& factor : network.factors) {
    std::vector<VariableId> scope(factor.parents.rbegin(), factor.parents.rend());
    if (factor.child != no_variable) scope.insert(scope.begin(), factor.child);
    cells_ += size_of(scope);
    add_table(std::move(scope));
  }

  for (std::uint32_t rank = 0; rank < order.size(); ++rank) {
    const auto first = static_cast<std::uint32_t>(parts_.size());
    std::ranges::stable_sort(waiting[rank], std::greater{},
                             [&](std::uint32_t table) { return size_of(tables_[table].scope); });
    for (const std::uint32_t table : waiting[rank]) {
      for (std::size_t index = first;; ++index) {
        if (index == parts_.size()) parts_.emplace_back();
        Part& part = parts_[index];
        std::vector<VariableId> scope = part.distribution.scope;
        scope.insert(scope.end(), tables_[table].scope.begin(), tables_[table].scope.end());
        work.spend(10 + scope.size());
        std::ranges::sort(scope, {}, rank_of);
        scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
        if (!part.inputs.empty() && size_of(scope) > std::max(most_cells, size_of(part.distribution.scope)))
          continue;
        part.distribution.scope = std::move(scope);
        part.inputs.push_back(table);
        break;
      }
    }
    buckets_.push_back({order[rank], first, static_cast<std::uint32_t>(parts_.size())});
    for (Part& part : std::span(parts_).subspan(first)) {
      part.message = static_cast<std::uint32_t>(tables_.size());
      add_table({part.distribution.scope.begin() + 1, part.distribution.scope.end()});
      cells_ += size_of(part.distribution.scope);
      tunings_.push_back(
          {1.0 / static_cast<double>(parts_.size() - first), std::vector<double>(size_of(order[rank]))});
    }
  }
}

/// Sets `listed_` to the cell of `part` that agrees with each cell of `whole`.
void MiniBuckets::list_cells(const Table& whole, const Table& part) {
  listed_.assign(1, 0);
  for (const VariableId variable : whole.scope) {
    const auto found = std::ranges::find(part.scope, variable);
    const auto stride =
        static_cast<std::uint32_t>(found == part.scope.end() ? 0 : size_of({part.scope.begin(), found}));
    const std::size_t size = listed_.size();
    listed_.resize(size * size_of(variable));
    for (std::size_t cell = size; cell < listed_.size(); ++cell)
      listed_[cell] = listed_[cell - size] + stride;
  }
}

/// Works out a part's distribution and message. Returns the logarithm of what the message was scaled down by.
double MiniBuckets::fill(std::uint32_t index) {
  Part& part = parts_[index];
  const Tuning& tuning = tunings_[index];
  const std::size_t size = tuning.shifts.size();
  std::vector<double>& cells = part.distribution.cells;
  cells.resize(static_cast<std::size_t>(size_of(part.distribution.scope)));
  for (std::size_t cell = 0; cell < cells.size(); ++cell)
    cells[cell] = cell < size ? std::exp(tuning.shifts[cell]) : cells[cell - size];
  for (const std::uint32_t input : part.inputs) {
    list_cells(part.distribution, tables_[input]);
    for (std::size_t cell = 0; cell < cells.size(); ++cell)
      cells[cell] = checked_product(cells[cell], tables_[input].cells[listed_[cell]]);
  }
  std::vector<double>& message = tables_[part.message].cells;
  message.assign(cells.size() / size, 0);
  for (std::size_t row = 0; row < message.size(); ++row) {
    const std::span<double> values(&cells[row * size], size);
    const double most = std::ranges::max(values);
    if (most == 0) continue;
    double sum = 0;
    for (const double value : values) sum += power(value / most, 1 / tuning.weight);
    message[row] = most * power(sum, tuning.weight);
    for (double& value : values) value /= message[row];
  }
  const double most = std::ranges::max(message);
  if (most == 0) throw OutOfRange();  // The evidence is impossible, which is for others to report.
  for (double& value : message) value /= most;
  return std::log(most);
}

/// Returns the logarithm of U, but for a constant.
double MiniBuckets::go_up(Work& work) {
  double bound = 0;
  for (std::uint32_t part = 0; part < parts_.size(); ++part) {
    work.spend(20 + static_cast<std::uint64_t>(size_of(parts_[part].distribution.scope)));
    bound += fill(part);
  }
  return bound;
}

/// Finds the derivatives of log U by the tunings. Each message becomes a distribution over its scope.
void MiniBuckets::go_down(Work& work) {
  for (auto part = parts_.rbegin(); part != parts_.rend(); ++part) {
    const std::vector<double>& given = part->distribution.cells;
    const std::vector<double>& rows = tables_[part->message].cells;
    const std::size_t size = given.size() / rows.size();
    work.spend(20 + given.size());
    std::vector<double> joint(given.size());
    part->marginal.assign(size, 0);
    part->entropy = 0;
    const double weight = tunings_[parts_.rend() - part - 1].weight;
    for (std::size_t row = 0, cell = 0; row < rows.size(); ++row) {
      for (std::size_t value = 0; value < size; ++value, ++cell) {
        part->marginal[value] += joint[cell] = power(given[cell], 1 / weight) * rows[row];
        if (weight < 1 && joint[cell] > 0) part->entropy -= joint[cell] * std::log(given[cell]) / weight;
      }
    }
    for (const std::uint32_t input : part->inputs) {
      if (input < network_.factors.size()) continue;
      list_cells(part->distribution, tables_[input]);
      std::ranges::fill(tables_[input].cells, 0);
      for (std::size_t cell = 0; cell < joint.size(); ++cell)
        tables_[input].cells[listed_[cell]] += joint[cell];
    }
  }
}

/// U is least where the parts of each bucket agree on the marginal and on the entropy of its variable.
void MiniBuckets::retune(double step) {
  for (const auto [variable, first, end] : buckets_) {
    if (end - first < 2) continue;
    const auto mean_of = [&, first = first, end = end](const auto& measure) {
      double mean = 0;
      for (std::uint32_t part = first; part < end; ++part) mean += tunings_[part].weight * measure(part);
      return mean;
    };
    for (std::uint32_t value = 0; value < size_of(variable); ++value) {
      const auto log_marginal = [&](std::uint32_t part) {
        return std::log(parts_[part].marginal[value] + least_marginal);
      };
      const double mean = mean_of(log_marginal);
      double sum = 0;
      for (std::uint32_t part = first; part + 1 < end; ++part) {
        double& shift = tunings_[part].shifts[value];
        shift = std::clamp(shift + step * tunings_[part].weight * (mean - log_marginal(part)), -largest_shift,
                           largest_shift);
        sum += shift;
      }
      tunings_[end - 1].shifts[value] = -sum;
    }
    const double entropy = mean_of([&](std::uint32_t part) { return parts_[part].entropy; });
    for (std::uint32_t part = first; part < end; ++part) {
      double& weight = tunings_[part].weight;
      weight = std::max(least_weight, weight * std::exp(2 * step * (entropy - parts_[part].entropy)));
    }
    const double total = mean_of([](std::uint32_t /*part*/) { return 1; });
    for (std::uint32_t part = first; part < end; ++part) tunings_[part].weight /= total;
  }
}

void MiniBuckets::tighten(unsigned steps, Work& work) {
  for (std::size_t index = 0; index < network_.factors.size(); ++index) {
    const Network::Factor& factor = network_.factors[index];
    const std::size_t size = factor.child == no_variable ? 1 : size_of(factor.child);
    tables_[index].cells.assign(static_cast<std::size_t>(size_of(tables_[index].scope)), 0);
    for (const Network::Entry& entry : factor.entries) {
      if (entry.weight.to_double() == 0) throw OutOfRange();
      tables_[index].cells[entry.row * size + entry.value] += checked_product(entry.weight.to_double(), 1);
    }
  }
  double bound = go_up(work);
  bool is_filled = true;
  for (double step = 1; steps > 0 && parts_.size() > buckets_.size(); --steps) {
    if (is_filled) go_down(work);
    std::vector<Tuning> before = tunings_;
    retune(step);
    const double tried = go_up(work);
    is_filled = tried < bound;
    step = is_filled ? std::min(1.0, 1.5 * step) : step / 3;
    if (is_filled) {
      bound = tried;
    } else {
      tunings_ = std::move(before);
    }
  }
  if (!is_filled) go_up(work);
}

bool MiniBuckets::draw(std::vector<std::uint32_t>& values, bool is_fair, Random& random, Work& work) {
  for (auto bucket = buckets_.rbegin(); bucket != buckets_.rend(); ++bucket) {
    const std::uint32_t size = size_of(bucket->variable);
    mean_.assign(size, 1);
    for (std::uint32_t part = bucket->first_part; part < bucket->end_part; ++part) {
      const Table& table = parts_[part].distribution;
      std::size_t row = 0;
      for (std::size_t place = table.scope.size(); place-- > 1;)
        row = row * size_of(table.scope[place]) + values[table.scope[place]];
      for (std::uint32_t value = 0; value < size; ++value) mean_[value] *= table.cells[row * size + value];
      work.spend(3 + table.scope.size() / 4);
    }
    double rest = random.fraction() * (is_fair ? 1 : std::accumulate(mean_.begin(), mean_.end(), 0.0));
    std::uint32_t value = 0;
    while (value < size && (rest -= mean_[value]) >= 0) ++value;
    if (value == size) return false;
    values[bucket->variable] = value;
  }
  return true;
}

}  // namespace maybelog::count::elimination
