// From the coins of a lineage back to what the user wrote.
#pragma once

#include <string>
#include <vector>

#include "engine/run.hpp"

namespace maybelog {

/// A ground atom as one symbol.
SymbolId atom_symbol(SymbolId name, std::span<const SymbolId> arguments, Symbols& symbols);

/// It needs the model of a run that has reasoned.
class Coins {
 public:
  /// What a coin makes true.
  struct Head {
    SymbolId atom;  ///< To sort by
    std::string text;
  };

  explicit Coins(Run& run);

  bool is_of_rule(CoinId coin) const { return first_of_rules_ <= index_of(coin) && index_of(coin) < end_; }
  /// The alternatives of each grounding are adjacent, and in the order of the clause's heads.
  std::vector<CoinId> of_rules() const;

  // These two require a rule's coin.
  Definition written(CoinId coin) const { return numbering_.head_of(coin); }
  /// By variable of the clause. Only those that tell its coins apart have a value.
  std::vector<SymbolId> values(CoinId coin) const;

  Head head(CoinId coin) const;

  /// Gives a choice among facts the alternatives that lie in tables which no rule has read.
  void complete_choices(Lineage& lineage);

 private:
  Head head_of_row(Signature signature, Tuple row) const;

  const reason::Model& model_;
  const reason::Numbering& numbering_;
  const Database& database_;
  Symbols& symbols_;
  std::uint32_t first_of_rules_;
  std::uint32_t end_;
  std::vector<Head> added_;  // By coin, from `end_` on
};

/// Sorted by their atoms, with no text twice.
void sort_heads(std::vector<Coins::Head>& heads, const Symbols& symbols);

}  // namespace maybelog
