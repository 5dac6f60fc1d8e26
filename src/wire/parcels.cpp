// Answers that are connected, by their lineage or by evidence, go in one parcel. A costly group of them makes
// several batches of that parcel; cheap groups share a parcel that is one batch.
#include "wire/parcels.hpp"

#include <algorithm>

#include "base/id_map.hpp"
#include "lineage/regions.hpp"
#include "wire/counting.hpp"

namespace maybelog::wire {
namespace {

/// Beyond this many literals, size says little about the work of counting and costs the client too much to
/// measure.
constexpr std::size_t largest_cost = 1 << 14;

/// The literals that the answer reaches.
double estimate_cost(const Lineage& lineage, Literal answer) {
  IdMap met(lineage.atom_count());
  std::size_t cost = 1;
  for (std::vector<Literal> pending{answer}; !pending.empty();) {
    const Literal literal = pending.back();
    pending.pop_back();
    if (literal.is_coin() || std::exchange(met[index_of(literal.atom())], 0) != IdMap::none) continue;
    const std::span<const Literal> inputs = lineage.literals_of(literal.atom());
    if ((cost += inputs.size()) >= largest_cost) return largest_cost;
    pending.insert(pending.end(), inputs.begin(), inputs.end());
  }
  return static_cast<double>(cost);
}

struct Group {
  void join(const Group& other) {
    answers.insert(answers.end(), other.answers.begin(), other.answers.end());
    evidence.insert(evidence.end(), other.evidence.begin(), other.evidence.end());
    cost += other.cost;
  }

  std::vector<std::uint32_t> answers;
  std::vector<Literal> evidence;
  double cost = 0;
};

class Cutter {
 public:
  Cutter(const count::Question& question, Budget& budget)
      : budget_(budget),
        answer_count_(question.answers.size()),
        whole_(cut(question.lineage, {question.answers.begin(), question.answers.end()}, question.evidence)) {
  }

  Shipment run(std::size_t batch_count) {
    const std::vector<Group> groups = find_groups();
    double total = 0;
    for (const Group& group : groups) total += group.cost;
    const double batch_cost = total / static_cast<double>(batch_count);
    Group cheap;
    for (const Group& group : groups) {
      if (group.answers.empty()) continue;
      if (group.cost > batch_cost) {
        add_parcel(group, batch_cost);
        continue;
      }
      cheap.join(group);
      if (cheap.cost >= batch_cost) add_parcel(std::exchange(cheap, {}), total);
    }
    if (!cheap.answers.empty()) add_parcel(cheap, total);
    std::ranges::stable_sort(shipment_.batches, std::greater{}, &Shipment::Batch::cost);
    return std::move(shipment_);
  }

 private:
  /// Its roots are the answers and then the evidence.
  Piece cut(const Lineage& lineage, std::vector<Literal> roots, std::span<const Literal> evidence) const {
    roots.insert(roots.end(), evidence.begin(), evidence.end());
    return slice(
        lineage, roots, [&](CoinId coin) { return Number(lineage.probability(coin)); }, budget_);
  }

  std::vector<Group> find_groups() {
    const Regions regions(whole_, whole_.roots);
    std::vector<Group> groups(regions.size());
    for (std::uint32_t position = 0; position < whole_.roots.size(); ++position) {
      budget_.check();
      Group& group = groups[regions.of_position(position)];
      if (position >= answer_count_) {
        group.evidence.push_back(whole_.roots[position]);
        continue;
      }
      group.answers.push_back(position);
      group.cost += costs_.emplace_back(estimate_cost(whole_.lineage, whole_.roots[position]));
    }
    return groups;
  }

  void add_parcel(const Group& group, double batch_cost) {
    std::vector<Shipment::Batch>& batches = shipment_.batches;
    std::vector<Literal> answers;
    for (const std::uint32_t answer : group.answers) {
      if (answers.empty() || batches.back().cost >= batch_cost) batches.push_back({shipment_.parcels.size()});
      batches.back().answers.push_back(answers.size());
      batches.back().cost += costs_[answer];
      answers.push_back(whole_.roots[answer]);
    }
    const Piece piece = cut(whole_.lineage, answers, group.evidence);
    const std::span<const Literal> roots = piece.roots;
    shipment_.parcels.push_back(
        pack(count::Question{piece.lineage, roots.first(answers.size()), roots.subspan(answers.size())}));
    shipment_.answers.push_back(group.answers);
  }

  Budget& budget_;
  std::size_t answer_count_;
  Piece whole_;
  std::vector<double> costs_;  // By answer
  Shipment shipment_;
};

}  // namespace

Shipment cut_into_parcels(const count::Question& question, std::size_t batch_count, Budget& budget) {
  return Cutter(question, budget).run(batch_count);
}

}  // namespace maybelog::wire
