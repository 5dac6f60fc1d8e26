// Local simplification of one atom at a time, inputs first.
//
// An atom that turns out to be a constant, a copy or the twin of another gets that literal as its meaning,
// and its users read through it. Coins that are used once are independent of all else, so those that meet in
// an AND or an OR become one coin. Together the two fold any tree to a single coin, in one pass. Derivations
// only shrink, so all of it happens in place.
#include <algorithm>
#include <deque>

#include "base/id_map.hpp"
#include "lineage/simplify/passes.hpp"
#include "lineage/structure.hpp"

namespace maybelog {
namespace {

class Folder {
 public:
  Folder(Piece& piece, Budget& budget)
      : piece_(piece),
        lineage_(piece.lineage),
        pacer_(budget),
        uses_(count_uses(piece)),
        meanings_(node_limit(lineage_)),
        atoms_(lineage_.atom_count()),
        alternative_in_(piece.choices.size(), {AtomId{0}, CoinId{0}}),
        changed_choices_(piece.choices.size()) {
    for (std::uint32_t node = 0; node < meanings_.size(); ++node) meanings_[node] = literal_at(node);
    for (std::size_t index = 0; index < piece.chances.size(); ++index) {
      Literal& meaning = meanings_[node_of(Literal(id_at<CoinId>(index)))];
      if (piece.chances[index].no.is_zero()) meaning = Literal::always();
      if (piece.chances[index].yes.is_zero()) meaning = Literal::never();
    }
    for (std::size_t atom = 0; atom < atoms_.size(); ++atom) {
      atoms_[atom].length = lineage_.starts[atom + 1] - lineage_.starts[atom];
    }
  }

  void run() {
    for (const AtomId atom : inputs_first(lineage_)) {
      if (atom != AtomId{0}) visit(atom);
    }
    for (; !stale_.empty(); stale_.pop_front()) visit(stale_.front());
    for (Literal& root : piece_.roots) root = meaning(root);
    piece_.given = meaning(piece_.given);
    for (std::size_t choice = 0; choice < changed_choices_.size(); ++choice) {
      if (changed_choices_[choice]) piece_.complete_chances(piece_.choices[choice]);
    }
    close_gaps();
  }

 private:
  struct Atom {
    std::uint32_t length = 0;
    std::uint32_t last_reader = IdMap::none;  ///< In `readers_`
    bool is_waiting = true;                   ///< For a visit
  };
  /// One in a list of the atoms to visit again if an atom gets a meaning.
  struct Reader {
    AtomId atom;
    std::uint32_t previous;
  };

  std::span<Literal> literals_of(AtomId atom) {
    return {lineage_.literals.data() + lineage_.starts[index_of(atom)], atoms_[index_of(atom)].length};
  }

  /// Halves the path that it follows.
  Literal meaning(Literal literal) {
    while (true) {
      Literal& next = meanings_[node_of(literal)];
      if (next == literal.positive()) return literal.marked_last(false);
      next = negated_if(next.is_negated(), meanings_[node_of(next)]);
      literal = negated_if(literal.is_negated(), next);
    }
  }

  void visit(AtomId atom) {
    pacer_.step(1 + literals_of(atom).size());
    atoms_[index_of(atom)].is_waiting = false;
    if (meanings_[node_of(Literal(atom))] != Literal(atom)) return;
    // With room for all, `bodies_` may point into `scratch_`.
    scratch_.clear();
    scratch_.reserve(literals_of(atom).size());
    bodies_.clear();
    for (const Derivation derivation : Derivations(literals_of(atom))) {
      const std::size_t start = scratch_.size();
      if (!read_derivation(atom, derivation)) continue;
      if (scratch_.size() == start) return define(atom, Literal::always());
      bodies_.emplace_back(scratch_.data() + start, scratch_.size() - start);
    }
    merge_lone_coins(atom);
    store_bodies(atom);
    const std::span<const Literal> literals = literals_of(atom);
    if (literals.size() <= 1) return define(atom, literals.empty() ? Literal::never() : literals[0]);
    if (const AtomId twin = find_twin(atom); twin != atom) return define(atom, Literal(twin));
    for (const Literal literal : literals) {
      if (literal.is_coin()) continue;
      std::uint32_t& last = atoms_[index_of(literal.atom())].last_reader;
      if (last != IdMap::none && readers_[last].atom == atom) continue;
      readers_.push_back({atom, std::exchange(last, static_cast<std::uint32_t>(readers_.size()))});
    }
  }

  /// Appends what the derivation needs to `scratch_`, unless it is of no use.
  bool read_derivation(AtomId head, Derivation derivation) {
    const auto start = static_cast<std::ptrdiff_t>(scratch_.size());
    const auto give_up = [&] { return scratch_.erase(scratch_.begin() + start, scratch_.end()), false; };
    Literal* own_coin = nullptr;
    for (const Literal stored : derivation) {
      const Literal literal = meaning(stored);
      if (literal == Literal::always()) continue;
      if (literal == Literal::never() || literal == Literal(head)) return give_up();
      if (is_private(literal) && own_coin != nullptr) {
        *own_coin = reweigh(*own_coin, both(piece_.chance(*own_coin), piece_.chance(literal)));
        continue;
      }
      scratch_.push_back(literal);
      if (is_private(literal)) own_coin = &scratch_.back();
    }
    std::sort(scratch_.begin() + start, scratch_.end());
    scratch_.erase(std::unique(scratch_.begin() + start, scratch_.end()), scratch_.end());
    return contradicts_itself(std::span(scratch_).subspan(start)) ? give_up() : true;
  }

  /// In sorted order, a literal is next to its negation, and the coins of a choice come in a row.
  bool contradicts_itself(Derivation sorted) const {
    ChoiceId chosen = ChoiceId::none;
    for (std::size_t index = 0; index < sorted.size(); ++index) {
      const Literal literal = sorted[index];
      if (index > 0 && literal == !sorted[index - 1]) return true;
      if (!literal.is_coin() || literal.is_negated() || choice_of(literal) == ChoiceId::none) continue;
      if (std::exchange(chosen, choice_of(literal)) == choice_of(literal)) return true;
    }
    return false;
  }

  /// Of the derivations that are one coin with no other use, leaves one in all, and one for each choice.
  void merge_lone_coins(AtomId atom) {
    Literal* own_coin = nullptr;
    std::size_t kept = 0;
    for (const std::span<Literal> body : bodies_) {
      Literal& first = body[0];
      if (body.size() == 1 && is_private(first)) {
        if (own_coin != nullptr) {
          *own_coin = reweigh(*own_coin, either(piece_.chance(*own_coin), piece_.chance(first)));
          continue;
        }
        own_coin = &first;
      } else if (body.size() == 1 && is_used_once(first) && !first.is_negated()) {
        if (merge_alternative(atom, first.coin())) continue;
      }
      bodies_[kept++] = body;
    }
    bodies_.resize(kept);
    for (const std::span<Literal> body : bodies_) {
      if (body[0].is_coin() && choice_of(body[0]) != ChoiceId::none) {
        alternative_in_[index_of(choice_of(body[0]))].first = AtomId{0};
      }
    }
  }

  /// Moves the coin's probability to an earlier one of its choice in this atom, if there is one.
  bool merge_alternative(AtomId atom, CoinId coin) {
    const std::uint32_t choice = index_of(lineage_.choice(coin));
    auto& [owner, earlier] = alternative_in_[choice];
    if (std::exchange(owner, atom) != atom) {
      earlier = coin;
      return false;
    }
    piece_.chances[index_of(earlier)].yes += std::exchange(piece_.chances[index_of(coin)].yes, Number());
    changed_choices_[choice] = true;
    return true;
  }

  void store_bodies(AtomId atom) {
    std::sort(bodies_.begin(), bodies_.end(), [](Derivation left, Derivation right) {
      return std::lexicographical_compare(left.begin(), left.end(), right.begin(), right.end());
    });
    Literal* const start = literals_of(atom).data();
    Literal* end = start;
    Derivation previous;
    for (const Derivation body : bodies_) {
      // A derivation that starts with all of the one before is absorbed by it.
      if (!previous.empty() && previous.size() <= body.size() &&
          std::equal(previous.begin(), previous.end(), body.begin())) {
        continue;
      }
      end = std::copy(body.begin(), body.end(), end);
      end[-1] = end[-1].marked_last(true);
      previous = body;
    }
    atoms_[index_of(atom)].length = static_cast<std::uint32_t>(end - start);
  }

  /// An earlier atom with the same derivations, or else this one.
  AtomId find_twin(AtomId atom) {
    std::uint64_t hash = 0;
    for (const Literal literal : literals_of(atom)) hash = (hash + literal.code()) * 0x9E3779B97F4A7C15U;
    std::uint32_t& entry = by_hash_[static_cast<std::uint32_t>(hash >> 33)];
    const auto same = [](Literal left, Literal right) {
      return left == right && left.is_last() == right.is_last();
    };
    if (entry != IdMap::none && std::ranges::equal(literals_of(AtomId{entry}), literals_of(atom), same)) {
      return AtomId{entry};
    }
    entry = index_of(atom);
    return atom;
  }

  void define(AtomId atom, Literal literal) {
    const bool was_read_here = literals_of(atom).size() == 1 && literals_of(atom)[0] == literal;
    uses_[node_of(literal)] += uses_[node_of(Literal(atom))] - (was_read_here ? 1 : 0);
    meanings_[node_of(Literal(atom))] = literal.marked_last(false);
    atoms_[index_of(atom)].length = 0;
    for (auto link = atoms_[index_of(atom)].last_reader; link != IdMap::none;
         link = readers_[link].previous) {
      const AtomId reader = readers_[link].atom;
      if (!std::exchange(atoms_[index_of(reader)].is_waiting, true)) stale_.push_back(reader);
    }
  }

  ChoiceId choice_of(Literal coin) const { return lineage_.choice(coin.coin()); }
  bool is_used_once(Literal literal) const { return literal.is_coin() && uses_[node_of(literal)] == 1; }
  bool is_private(Literal literal) const {
    return is_used_once(literal) && choice_of(literal) == ChoiceId::none;
  }
  Literal reweigh(Literal coin, const Chance& chance) {
    piece_.chances[index_of(coin.coin())] = chance;
    return coin.positive();
  }

  void close_gaps() {
    std::uint32_t end = 0;
    for (std::size_t atom = 0; atom < atoms_.size(); ++atom) {
      const std::span<const Literal> literals = literals_of(id_at<AtomId>(atom));
      lineage_.starts[atom] = end;
      for (const Literal literal : literals) lineage_.literals[end++] = literal;
    }
    lineage_.starts.back() = end;
    lineage_.literals.truncate(end);
  }

  Piece& piece_;
  Lineage& lineage_;
  Pacer pacer_;
  std::vector<std::uint32_t> uses_;  ///< By node; never too low
  std::vector<Literal> meanings_;    ///< By node
  std::vector<Atom> atoms_;
  std::vector<Reader> readers_;
  std::deque<AtomId> stale_;
  IdMap by_hash_;
  /// By choice: the atom in hand, if one of the choice's coins is alone in a derivation of it, and that coin.
  std::vector<std::pair<AtomId, CoinId>> alternative_in_;
  std::vector<bool> changed_choices_;
  std::vector<Literal> scratch_;
  std::vector<std::span<Literal>> bodies_;
};

}  // namespace

Piece fold(Piece piece, Budget& budget) {
  Folder(piece, budget).run();
  budget.check();
  return slice(piece, piece.roots, {&piece.given, 1});
}

}  // namespace maybelog
