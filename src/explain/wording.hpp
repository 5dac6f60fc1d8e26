// The user's words and places for the facts, coins and rules of a model.
#pragma once

#include <string>
#include <unordered_map>

#include "maybelog/explanation.hpp"
#include "reason/numbering.hpp"

namespace maybelog::explain {

/// Sets the `file` and `line` of a step or the like.
template <typename Described>
void locate(Described& described, Location location) {
  if (location.source == nullptr) return;
  described.file = location.source->name();
  described.line = location.source->line_at(location.offset);
}

/// `file:line`, safe on a terminal.
std::string place_text(const std::string& file, std::size_t line);

class Wording {
 public:
  Wording(const reason::Model& model, const reason::Numbering& numbering, const Symbols& symbols)
      : model_(model), numbering_(numbering), symbols_(symbols) {}

  const reason::Model& model() const { return model_; }
  const reason::Numbering& numbering() const { return numbering_; }
  const Symbols& symbols() const { return symbols_; }

  std::string atom(reason::Fact fact) const;
  /// The given fact or the instance of a rule that tosses the coin. The derivative is left at 0.
  Influence coin(CoinId coin) const;
  double probability(CoinId coin) const;
  const std::string& clause(const Clause& clause);

 private:
  const reason::Model& model_;
  const reason::Numbering& numbering_;
  const Symbols& symbols_;
  std::unordered_map<const Clause*, std::string> clauses_;
};

}  // namespace maybelog::explain
