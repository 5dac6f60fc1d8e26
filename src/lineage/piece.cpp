#include "lineage/piece.hpp"

#include <algorithm>
#include <optional>

#include "base/id_map.hpp"
#include "lineage/structure.hpp"

namespace maybelog {
namespace {

/// Copies what some literals reach.
class Slicer {
 public:
  explicit Slicer(const Piece& source) : source_(source.lineage), weights_(&source) {}
  Slicer(const Lineage& source, std::function<Number(CoinId)> weigh, Budget* budget)
      : source_(source), weigh_(std::move(weigh)) {
    if (budget != nullptr) pacer_.emplace(*budget);
  }

  Piece run(std::span<const Literal> roots, std::span<const Literal> evidence, AtomOrder order) {
    for (const Literal root : roots) walk(root);
    for (const Literal observed : evidence) walk(observed);
    if (order == AtomOrder::source) {
      std::ranges::sort(atoms_);
      for (std::uint32_t index = 0; index < atoms_.size(); ++index)
        names_[node_of(Literal(atoms_[index]))] = index + 1;
    }
    for (const std::vector<CoinId>& coins : choices_) add_choice(coins);
    for (const AtomId atom : atoms_) {
      const std::span<const Literal> literals = source_.literals_of(atom);
      if (pacer_) pacer_->step(literals.size());
      Literal* copy = piece_.lineage.literals.extend(literals.size());
      for (const Literal literal : literals) *copy++ = renamed(literal).marked_last(literal.is_last());
      piece_.lineage.end_atom();
    }
    for (const Literal root : roots) piece_.roots.push_back(renamed(root));
    add_evidence(evidence);
    return std::move(piece_);
  }

 private:
  void walk(Literal root) {
    meet(root);
    while (!path_.empty()) {
      std::span<const Literal>& rest = path_.back();
      const Literal literal = rest.front();
      rest = rest.subspan(1);
      if (rest.empty()) path_.pop_back();
      meet(literal);
      if (pacer_) pacer_->step();
    }
  }

  void meet(Literal literal) {
    std::uint32_t& name = names_[node_of(literal)];
    if (name != IdMap::none) return;
    name = 0;
    if (!literal.is_coin()) {
      if (source_.literals_of(literal.atom()).empty()) return;
      atoms_.push_back(literal.atom());
      name = static_cast<std::uint32_t>(atoms_.size());
      path_.push_back(source_.literals_of(literal.atom()));
    } else if (const ChoiceId choice = source_.choice(literal.coin()); choice != ChoiceId::none) {
      std::uint32_t& position = choice_positions_[index_of(choice)];
      if (position == IdMap::none) {
        position = static_cast<std::uint32_t>(choices_.size());
        choices_.emplace_back();
      }
      choices_[position].push_back(literal.coin());
    } else {
      name = index_of(piece_.add_coin(weights_ != nullptr ? weights_->chance(literal.coin())
                                                          : Chance::of(yes(literal.coin()))));
    }
  }

  Number yes(CoinId coin) const { return weights_ != nullptr ? weights_->chance(coin).yes : weigh_(coin); }

  void add_choice(std::span<const CoinId> coins) {
    alternatives_.clear();
    for (const CoinId coin : coins) alternatives_.push_back(yes(coin));
    std::uint32_t name = index_of(piece_.add_choice(alternatives_, rest(coins)));
    for (const CoinId coin : coins) names_[node_of(Literal(coin))] = name++;
  }

  /// The probability that none of `coins`, which are all that was met of their choice, holds.
  Number rest(std::span<const CoinId> coins) const {
    if (weights_ == nullptr) return rest_of(alternatives_);
    if (coins.size() == 1) return weights_->chance(coins[0]).no;
    const Piece::Choice& choice = weights_->choices[index_of(source_.choice(coins[0]))];
    Number sum = choice.rest;
    for (std::uint32_t offset = 0; offset < choice.size; ++offset) {
      const auto coin = id_at<CoinId>(index_of(choice.first) + offset);
      if (names_.find(node_of(Literal(coin))) == IdMap::none) sum += yes(coin);
    }
    return sum;
  }

  Literal renamed(Literal literal) const {
    const std::uint32_t name = names_.find(node_of(literal));
    const Literal positive = literal.is_coin() ? Literal(CoinId{name}) : Literal(AtomId{name});
    return negated_if(literal.is_negated(), positive);
  }

  void add_evidence(std::span<const Literal> evidence) {
    if (evidence.size() == 1) piece_.given = renamed(evidence[0]);
    if (evidence.size() <= 1) return;
    std::vector<Literal> all;
    for (const Literal observed : evidence) all.push_back(renamed(observed));
    piece_.lineage.add_derivation(all);
    piece_.given = Literal(piece_.lineage.end_atom());
  }

  const Lineage& source_;
  const Piece* weights_ = nullptr;  ///< The piece that `source_` belongs to; without one, `weigh_` is asked.
  std::function<Number(CoinId)> weigh_;
  std::optional<Pacer> pacer_;
  Piece piece_;
  IdMap names_{node_limit(source_)};  ///< From a node to its index in the piece
  IdMap choice_positions_;
  std::vector<AtomId> atoms_;
  std::vector<std::vector<CoinId>> choices_;
  std::vector<std::span<const Literal>> path_;
  std::vector<Number> alternatives_;
};

}  // namespace

CoinId Piece::add_coin(const Chance& chance) {
  chances.push_back(chance);
  return lineage.add_coin(chance.yes.to_double());
}

CoinId Piece::add_choice(std::span<const Number> alternatives, Number rest) {
  if (alternatives.size() == 1) return add_coin({alternatives[0], rest});
  const auto first = id_at<CoinId>(chances.size());
  for (const Number alternative : alternatives) {
    chances.push_back({alternative, Number()});
    lineage.add_coin(alternative.to_double(), id_at<ChoiceId>(choices.size()));
  }
  choices.push_back({first, static_cast<std::uint32_t>(alternatives.size()), rest});
  complete_chances(choices.back());
  return first;
}

void Piece::complete_chances(const Choice& choice) {
  maybelog::complete_chances({&chances[index_of(choice.first)], choice.size}, choice.rest);
}

// An alternative fails if an earlier one holds, or a later one, or none.
void complete_chances(std::span<Chance> alternatives, Number rest) {
  Number earlier;
  for (Chance& alternative : alternatives) {
    alternative.no = earlier;
    earlier += alternative.yes;
  }
  Number later = rest;
  for (auto alternative = alternatives.rbegin(); alternative != alternatives.rend(); ++alternative) {
    alternative->no += later;
    later += alternative->yes;
  }
}

Piece slice(const Lineage& lineage, std::span<const Literal> roots, std::span<const Literal> evidence) {
  const auto weigh = [&](CoinId coin) { return Number(lineage.probability(coin)); };
  return Slicer(lineage, weigh, nullptr).run(roots, evidence, AtomOrder::depth_first);
}

Piece slice(const Lineage& lineage, std::span<const Literal> roots,
            const std::function<Number(CoinId)>& weigh, Budget& budget) {
  return Slicer(lineage, weigh, &budget).run(roots, {}, AtomOrder::source);
}

Piece slice(const Piece& piece, std::span<const Literal> roots, std::span<const Literal> evidence,
            AtomOrder order) {
  return Slicer(piece).run(roots, evidence, order);
}

}  // namespace maybelog
