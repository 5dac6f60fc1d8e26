// The most probable world. Only the evidence constrains it, so each independent part of the evidence is
// solved apart, and every other toss takes its likeliest outcome.
//
// A conditional toss becomes an ordinary one with one more outcome: to stay idle, at a weight of 1. Further
// evidence says that it is not idle while its body holds.
#include <algorithm>
#include <cassert>
#include <cmath>

#include "count/worlds/core_search.hpp"
#include "count/worlds/forms.hpp"
#include "count/worlds/tosses.hpp"
#include "count/worlds/worlds.hpp"

namespace maybelog::count {
namespace worlds {
namespace {

/// The ways to solve one part.
struct Rivals {
  Forms forms;
  std::optional<CoreSearch> search;
};

class WorldFinder {
 public:
  WorldFinder(const Question& question, Budget& budget, Workers& workers)
      : question_(question),
        budget_(budget),
        workers_(workers),
        tosses_(question.lineage),
        values_(question.lineage, roots_of(question)),
        outcomes_(tosses_.size()) {}

  Optimum run(const std::vector<bool>& is_conditional) {
    find_bodies(is_conditional);
    split_evidence();
    std::vector<std::unique_ptr<Rivals>> rivals(parts_.size());
    std::vector<bool> is_solved(parts_.size());
    const Stop stopped = take_turns(parts_.size(), [&](std::size_t part, double allowance) {
      if (!rivals[part])
        rivals[part] =
            std::make_unique<Rivals>(Rivals{{parts_[part].piece, Forms::Use::best, budget_, workers_}, {}});
      if (!advance(parts_[part], *rivals[part], allowance)) return false;
      rivals[part].reset();
      is_solved[part] = true;
      return true;
    });

    double gap = 0;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      if (is_solved[part]) continue;
      const CoreSearch* search = rivals[part] && rivals[part]->search ? &*rivals[part]->search : nullptr;
      if (search == nullptr || search->scores().best() == -infinity) throw Stopped(stopped);
      for (const Literal outcome : search->best()) record(parts_[part], outcome);
      gap += search->scores().upper() - search->scores().best();
    }
    Optimum optimum = describe();
    optimum.upper = optimum.score + gap;
    optimum.stopped = stopped;
    return optimum;
  }

 private:
  bool is_of(std::uint32_t toss, Literal literal) const {
    return literal.is_coin() && tosses_.of(literal.coin()) == toss;
  }

  void find_bodies(const std::vector<bool>& is_conditional) {
    const Lineage& lineage = question_.lineage;
    std::vector<bool> is_always_tossed(tosses_.size());
    for (const Literal literal : question_.evidence) {
      if (literal.is_coin()) is_always_tossed[tosses_.of(literal.coin())] = true;
    }
    const auto is_marked = [&](Literal literal) {
      return literal.is_coin() && is_flagged(is_conditional, index_of(literal.coin()));
    };
    bodies_.resize(tosses_.size());
    Pacer pacer(budget_);
    for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
      if (!values_.reaches(Literal(AtomId{atom}))) continue;
      for (const Derivation body : lineage.derivations(AtomId{atom})) {
        pacer.step(body.size());
        const bool has_one = std::ranges::count_if(body, is_marked) == 1;
        for (const Literal literal : body) {
          if (!is_marked(literal)) continue;
          const std::uint32_t toss = tosses_.of(literal.coin());
          if (!has_one || literal.is_negated() || body.size() == 1) is_always_tossed[toss] = true;
          // The alternatives of a choice mostly stand beside one body.
          const auto is_alike = [&](Literal one, Literal other) {
            return one == other || (is_of(toss, one) && is_of(toss, other));
          };
          if (bodies_[toss].empty() || !std::ranges::equal(bodies_[toss][0], body, is_alike))
            bodies_[toss].push_back(body);
        }
      }
    }
    for (std::uint32_t toss = 0; toss < tosses_.size(); ++toss) {
      if (is_always_tossed[toss]) bodies_[toss].clear();
    }
  }

  void split_evidence() {
    Lineage lineage = copy_of(question_.lineage);
    lineage.choices.clear();
    for (std::uint32_t coin = 0; coin < lineage.coin_count(); ++coin)
      lineage.choices.push_back(ChoiceId{tosses_.of(CoinId{coin})});
    std::vector<Literal> evidence(question_.evidence.begin(), question_.evidence.end());
    std::vector<Literal> copy;
    for (std::uint32_t toss = 0; toss < tosses_.size(); ++toss) {
      outcomes_[toss] = tosses_.pick(toss, nullptr);
      if (bodies_[toss].empty()) continue;
      const Literal idle(lineage.add_coin(1, ChoiceId{toss}));
      for (const Derivation body : bodies_[toss]) {
        copy.assign(body.begin(), body.end());
        std::ranges::replace_if(
            copy, [&](Literal literal) { return is_of(toss, literal); }, idle);
        lineage.add_derivation(copy);
      }
      evidence.push_back(!Literal(lineage.end_atom()));
    }
    parts_ = split({lineage, {}, evidence}, budget_);
    toss_ids_ = std::move(lineage.choices);
    is_in_part_.resize(toss_ids_.size());
    for (Part& part : parts_) {
      for (const CoinId coin : part.origins) is_in_part_[index_of(coin)] = true;
      scale_weights(part);
    }
  }

  /// "None of the part's coins" weighs as much as the best way to that, and the greatest weight becomes 1.
  void scale_weights(Part& part) const {
    Piece& piece = part.piece;
    for (std::uint32_t first = 0; first < piece.chances.size();) {
      const std::span<Chance> chances(&piece.chances[first], toss_of(piece, CoinId{first}).size);
      const std::uint32_t toss = index_of(toss_ids_[index_of(part.origins[first])]);
      const Number rest(tosses_.weight(toss, tosses_.pick(toss, nullptr, is_in_part_)));
      Number greatest = rest;
      for (const Chance& chance : chances) greatest = std::max(greatest, chance.yes);
      for (Chance& chance : chances) chance.yes *= greatest.reciprocal();
      const ChoiceId choice = piece.lineage.choice(CoinId{first});
      (choice == ChoiceId::none ? chances[0].no : piece.choices[index_of(choice)].rest) =
          rest * greatest.reciprocal();
      first += static_cast<std::uint32_t>(chances.size());
    }
  }

  bool advance(const Part& part, Rivals& rivals, double allowance) {
    std::vector<Literal> picked;
    if (Form* form = rivals.forms.advance(allowance)) {
      const auto on_outcome = [&](std::size_t /*world*/, Literal outcome) { picked.push_back(outcome); };
      if (!form->pick({1, nullptr, on_outcome})) blame(question_, budget_, workers_);
    } else {
      if (!rivals.search) rivals.search.emplace(part);
      if (!within(allowance * size_of(part.piece), budget_,
                  [&](Work& work) { return rivals.search->run(work), true; }))
        return false;
      if (rivals.search->scores().best() == -infinity) blame(question_, budget_, workers_);
      picked.assign(rivals.search->best().begin(), rivals.search->best().end());
    }
    for (const Literal outcome : picked) record(part, outcome);
    return true;
  }

  void record(const Part& part, Literal outcome) {
    const CoinId coin = part.origins[index_of(outcome.coin())];
    const std::uint32_t toss = index_of(toss_ids_[index_of(coin)]);
    if (outcome.is_negated()) {
      outcomes_[toss] = tosses_.pick(toss, nullptr, is_in_part_);
    } else if (index_of(coin) < question_.lineage.coin_count()) {
      outcomes_[toss] = coin;
    }
  }

  bool is_tossed(std::uint32_t toss) const {
    if (bodies_[toss].empty()) {
      return std::ranges::any_of(tosses_.coins(toss),
                                 [&](std::uint32_t coin) { return values_.reaches(Literal(CoinId{coin})); });
    }
    const auto holds = [&](Literal literal) { return is_of(toss, literal) || values_[literal] != 0; };
    return std::ranges::any_of(bodies_[toss],
                               [&](Derivation body) { return std::ranges::all_of(body, holds); });
  }

  /// The world that `outcomes_` make.
  Optimum describe() {
    for (std::uint32_t index = 0; index < question_.lineage.coin_count(); ++index) {
      const CoinId coin{index};
      values_.set(coin, outcomes_[tosses_.of(coin)] == coin ? ~Evaluator::Bits{0} : 0);
    }
    values_.run();
    assert(std::ranges::all_of(question_.evidence, [&](Literal literal) { return values_[literal] != 0; }));
    Optimum optimum;
    for (std::uint32_t toss = 0; toss < tosses_.size(); ++toss) {
      const std::optional<CoinId> outcome = outcomes_[toss];
      if (is_tossed(toss)) {
        optimum.score += std::log(tosses_.weight(toss, outcome));
        if (outcome) optimum.coins.push_back(*outcome);
      } else if (outcome) {
        values_.set(*outcome, 0);
      }
    }
    std::ranges::sort(optimum.coins);
    for (const Literal answer : question_.answers) optimum.holds.push_back(values_[answer] != 0);
    return optimum;
  }

  const Question& question_;
  Budget& budget_;
  Workers& workers_;
  const Tosses tosses_;
  Evaluator values_;
  std::vector<std::vector<Derivation>>
      bodies_;  ///< By toss, if it is conditional: the derivations that have it
  std::vector<std::optional<CoinId>> outcomes_;  ///< By toss

  std::vector<Part> parts_;
  // By coin, the idle ones included:
  FlatArray<ChoiceId> toss_ids_;
  std::vector<bool> is_in_part_;
};

}  // namespace
}  // namespace worlds

Optimum most_probable_world(const Question& question, const std::vector<bool>& is_conditional, Budget& budget,
                            Workers& workers) {
  return worlds::WorldFinder(question, budget, workers).run(is_conditional);
}

}  // namespace maybelog::count
