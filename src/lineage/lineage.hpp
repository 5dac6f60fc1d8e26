// The lineage of many answers, as one shared AND/OR graph over coins.
//
// An atom holds if any of its derivations does, and a derivation if all its literals do. Atoms may depend on
// each other in cycles, which mean their least fixpoint; no cycle that an answer reaches passes through a
// negation. Coins are independent, except that those of one choice exclude each other.
#pragma once

#include <compare>
#include <cstdint>
#include <iterator>
#include <limits>
#include <span>

#include "base/flat_array.hpp"
#include "base/ids.hpp"

namespace maybelog {

enum class AtomId : std::uint32_t {};
enum class CoinId : std::uint32_t {};
enum class ChoiceId : std::uint32_t { none = std::numeric_limits<std::uint32_t>::max() };

/// An atom or a coin, or the negation of one.
class Literal {
 public:
  /// The most atoms, and the most coins.
  static constexpr std::uint32_t max_index = (1U << 29) - 1;

  Literal() = default;
  constexpr explicit Literal(AtomId atom) : bits_(index_of(atom) << index_shift) {}
  constexpr explicit Literal(CoinId coin) : bits_(index_of(coin) << index_shift | coin_bit) {}

  /// Atom 0 of every lineage has no derivation, which gives the two constants.
  static constexpr Literal never() { return Literal(AtomId{0}); }
  static constexpr Literal always() { return !never(); }

  constexpr bool is_coin() const { return (bits_ & coin_bit) != 0; }
  constexpr bool is_negated() const { return (bits_ & negated_bit) != 0; }
  constexpr AtomId atom() const { return AtomId{bits_ >> index_shift}; }
  constexpr CoinId coin() const { return CoinId{bits_ >> index_shift}; }
  constexpr Literal operator!() const { return with_bits(bits_ ^ negated_bit); }
  constexpr Literal positive() const { return with_bits(bits_ & ~(negated_bit | last_bit)); }

  /// Distinct for distinct literals, for hashing and sorting.
  constexpr std::uint32_t code() const { return bits_ >> 1; }
  constexpr bool operator==(Literal other) const { return code() == other.code(); }
  constexpr std::strong_ordering operator<=>(Literal other) const { return code() <=> other.code(); }

  /// In a lineage, the last literal of each derivation carries a mark, which comparisons ignore.
  constexpr bool is_last() const { return (bits_ & last_bit) != 0; }
  constexpr Literal marked_last(bool last) const {
    return with_bits((bits_ & ~last_bit) | (last ? last_bit : 0));
  }

 private:
  static constexpr std::uint32_t last_bit = 1;
  static constexpr std::uint32_t negated_bit = 2;
  static constexpr std::uint32_t coin_bit = 4;
  static constexpr unsigned index_shift = 3;

  static constexpr Literal with_bits(std::uint32_t bits) {
    Literal literal{AtomId{}};
    literal.bits_ = bits;
    return literal;
  }

  std::uint32_t bits_;
};

/// Never empty: a derivation that needs nothing is `Literal::always()` alone.
using Derivation = std::span<const Literal>;

/// The derivations of one atom, for a range-based `for`.
class Derivations {
 public:
  explicit Derivations(std::span<const Literal> literals) : rest_(literals) { ++*this; }

  Derivations begin() const { return *this; }
  std::default_sentinel_t end() const { return {}; }
  bool operator==(std::default_sentinel_t /*end*/) const { return current_.empty(); }
  Derivation operator*() const { return current_; }
  Derivations& operator++() {
    std::size_t length = 0;
    while (length < rest_.size() && !rest_[length++].is_last()) {
    }
    current_ = rest_.first(length);
    rest_ = rest_.subspan(length);
    return *this;
  }

 private:
  Derivation current_;
  std::span<const Literal> rest_;
};

/// Plain arrays, so that it can be filled in parallel and sent to another machine. The same derivation may
/// stand twice, and a literal twice in a derivation.
struct Lineage {
  Lineage() : starts(2, 0) {}

  std::size_t atom_count() const { return starts.size() - 1; }
  std::size_t coin_count() const { return probabilities.size(); }
  double probability(CoinId coin) const { return probabilities[index_of(coin)]; }
  ChoiceId choice(CoinId coin) const {
    return index_of(coin) < choices.size() ? choices[index_of(coin)] : ChoiceId::none;
  }
  /// The literals of all the atom's derivations.
  std::span<const Literal> literals_of(AtomId atom) const {
    return {literals.data() + starts[index_of(atom)], literals.data() + starts[index_of(atom) + 1]};
  }
  Derivations derivations(AtomId atom) const { return Derivations(literals_of(atom)); }

  CoinId add_coin(double probability, ChoiceId choice = ChoiceId::none);
  /// Adds a derivation to the atom that the next `end_atom` will close. It may be empty, and may name
  /// atoms that are yet to come.
  void add_derivation(std::span<const Literal> derivation);
  AtomId end_atom();

  FlatArray<double> probabilities;  ///< By coin. Those of one choice add up to at most 1, but for rounding.
  FlatArray<ChoiceId> choices;      ///< By coin, up to the last that is part of a choice
  FlatArray<std::uint32_t> starts;  ///< By atom, into `literals`, with one more for the end
  FlatArray<Literal> literals;
};

}  // namespace maybelog
