#include "count/elimination/network/causes.hpp"

#include <algorithm>

#include "lineage/structure.hpp"

namespace maybelog::count::elimination {

Causes::Causes(const Piece& piece, const Observations& observed, Outcomes outcomes, Work& work)
    : piece_(piece),
      names_outcomes_(outcomes == Outcomes::named),
      meanings_(piece.lineage.atom_count()),
      uses_(piece.chances.size()) {
  const Lineage& lineage = piece.lineage;
  work.spend(piece.size());
  std::vector<AtomId> atoms = inputs_first(lineage);
  for (const AtomId atom : atoms) {
    const std::span<const Literal> literals = lineage.literals_of(atom);
    const bool is_negation = literals.size() == 1 && literals[0].is_negated();
    meanings_[index_of(atom)] = is_negation ? resolved(literals[0]) : Literal(atom);
  }

  std::vector<bool> is_reached(node_limit(lineage));
  for (const auto literals : {std::span(piece.roots), observed.basis()}) {
    for (const Literal literal : literals) {
      const Literal meaning = resolved(literal);
      is_reached[node_of(meaning)] = true;
      if (meaning.is_coin()) uses_[index_of(meaning.coin())].is_shared = true;
    }
  }
  for (auto atom = atoms.rbegin(); atom != atoms.rend(); ++atom) {
    if (!is_reached[node_of(Literal(*atom))]) continue;
    for (const Literal literal : lineage.literals_of(*atom)) is_reached[node_of(resolved(literal))] = true;
  }
  std::erase_if(atoms, [&](AtomId atom) { return !is_reached[node_of(Literal(atom))]; });
  find_uses(atoms);

  bodies_.reserve(lineage.literals.size());
  effects_.reserve(lineage.literals.size() + lineage.coin_count());
  for (const Piece::Choice& choice : piece.choices) add_choice(choice);
  for (std::uint32_t index = 0; index < uses_.size(); ++index) {
    const CoinId coin{index};
    if (!uses_[index].is_shared || lineage.choice(coin) != ChoiceId::none) continue;
    add_effect(Literal(coin), piece.chance(coin).yes, Literal(coin));
    end_cause(piece.chance(coin).no);
  }
  for (const AtomId atom : atoms) {
    for (const Derivation derivation : lineage.derivations(atom)) add_derivation(atom, derivation);
  }
}

Literal Causes::resolved(Literal literal) const {
  if (literal.is_coin()) return literal.marked_last(false);
  return negated_if(literal.is_negated(), meanings_[index_of(literal.atom())]);
}

void Causes::find_uses(std::span<const AtomId> atoms) {
  for (const AtomId atom : atoms) {
    for (const Derivation derivation : piece_.lineage.derivations(atom)) {
      bool has_plain_coin = false;
      for (const Literal stored : derivation) {
        const Literal literal = resolved(stored);
        if (!literal.is_coin()) continue;
        Use& use = uses_[index_of(literal.coin())];
        // A derivation that stands twice counts once, but a coin that stands twice in one is shared.
        const bool is_copy = use.head == atom && use.first.data() != derivation.data() &&
                             std::ranges::equal(use.first, derivation);
        if (use.first.empty()) {
          use.first = derivation;
          use.head = atom;
        } else if (!is_copy) {
          use.is_shared = true;
        }
        // A named outcome is that of one coin, which is not negated.
        if (!names_outcomes_ || piece_.lineage.choice(literal.coin()) != ChoiceId::none) continue;
        use.is_shared |= literal.is_negated() || has_plain_coin;
        has_plain_coin |= !use.is_shared;
      }
    }
  }
}

bool Causes::is_row(const Piece::Choice& choice) const {
  const Derivation first = uses_[index_of(choice.first)].first;
  const auto place =
      static_cast<std::size_t>(std::ranges::find(first, Literal(choice.first)) - first.begin());
  for (std::uint32_t offset = 0; offset < choice.size; ++offset) {
    const CoinId coin{index_of(choice.first) + offset};
    const Use& use = uses_[index_of(coin)];
    if (use.is_shared || use.first.size() != first.size() || place == first.size()) return false;
    for (std::size_t position = 0; position < first.size(); ++position) {
      if (use.first[position] != (position == place ? Literal(coin) : first[position])) return false;
    }
  }
  if (!names_outcomes_) return true;
  std::vector<AtomId> heads;
  for (const Use& use : std::span(uses_).subspan(index_of(choice.first), choice.size))
    heads.push_back(use.head);
  std::ranges::sort(heads);
  return std::ranges::adjacent_find(heads) == heads.end();
}

void Causes::add_choice(const Piece::Choice& choice) {
  is_row_.push_back(is_row(choice));
  for (std::uint32_t offset = 0; offset < choice.size; ++offset) {
    const CoinId coin{index_of(choice.first) + offset};
    add_effect(is_row_.back() ? Literal(uses_[index_of(coin)].head) : Literal(coin), piece_.chance(coin).yes,
               Literal(coin));
  }
  if (is_row_.back()) {
    for (const Literal literal : uses_[index_of(choice.first)].first) {
      if (literal != Literal(choice.first)) bodies_.push_back(resolved(literal));
    }
    const auto effects = std::span(effects_).subspan(effects_start_);
    if (!std::ranges::is_sorted(effects, {}, &Effect::literal))
      std::ranges::stable_sort(effects, {}, &Effect::literal);
    std::size_t last = 0;
    for (const Effect& effect : effects.subspan(1)) {
      if (effect.literal == effects[last].literal) {
        effects[last].weight += effect.weight;
      } else {
        effects[++last] = effect;
      }
    }
    effects_.resize(effects_start_ + last + 1);
  }
  end_cause(choice.rest);
}

void Causes::add_derivation(AtomId head, Derivation derivation) {
  Chance chance = Chance::always();
  Literal own_coin = Literal::always();
  for (const Literal stored : derivation) {
    const Literal literal = resolved(stored);
    if (literal.is_coin()) {
      const Use& use = uses_[index_of(literal.coin())];
      const ChoiceId choice = piece_.lineage.choice(literal.coin());
      const bool is_own = choice == ChoiceId::none && !use.is_shared;
      const bool is_added = is_own ? use.first.data() != derivation.data()
                                   : choice != ChoiceId::none && is_row_[index_of(choice)];
      if (is_added) return bodies_.resize(body_start_);
      if (is_own) {
        chance = both(chance, piece_.chance(literal));
        own_coin = literal;
        continue;
      }
    }
    bodies_.push_back(literal);
  }
  add_effect(Literal(head), chance.yes, own_coin);
  end_cause(chance.no);
}

void Causes::end_cause(Number none) {
  causes_.push_back({std::span(bodies_).subspan(std::exchange(body_start_, bodies_.size())),
                     std::span(effects_).subspan(std::exchange(effects_start_, effects_.size())), none});
}

}  // namespace maybelog::count::elimination
