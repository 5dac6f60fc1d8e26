#include "reason/resolve/implied.hpp"

#include <algorithm>

#include "lineage/structure.hpp"
#include "reason/collect.hpp"

namespace maybelog::reason {
namespace {

/// What all the remaining derivations of a true atom share is true. It is looked for once they are this few.
constexpr std::uint32_t max_compared = 4;

class Propagation {
 public:
  Propagation(const Lineage& lineage, Budget& budget)
      : lineage_(lineage), pacer_(budget), holds_(2 * node_limit(lineage)) {
    std::vector<Graph::Edge> uses;
    for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
      const std::size_t first = bodies_.size();
      for (const Derivation literals : lineage.derivations(AtomId{atom})) {
        pacer_.step(literals.size());
        for (const Literal literal : literals) uses.emplace_back(literal.code(), bodies_.size());
        by_atom_.add_edge(bodies_.size());
        bodies_.push_back({AtomId{atom}, literals, literals.size()});
      }
      by_atom_.end_vertex();
      if (remaining_.emplace_back(bodies_.size() - first) == 0) assume(!Literal(AtomId{atom}));
    }
    uses_ = Graph(holds_.size(), uses);
    std::vector<Graph::Edge> coins;
    std::size_t choice_count = 0;
    for (std::uint32_t coin = 0; coin < lineage.choices.size(); ++coin) {
      if (lineage.choices[coin] == ChoiceId::none) continue;
      coins.emplace_back(index_of(lineage.choices[coin]), coin);
      choice_count = std::max<std::size_t>(choice_count, coins.back().first + 1);
    }
    by_choice_ = Graph(choice_count, coins);
  }

  void assume(Literal literal) {
    if (!holds_[literal.code()]) unfollowed_.push_back(literal.marked_last(false));
    holds_[literal.code()] = true;
  }

  std::vector<bool> run() {
    while (!unfollowed_.empty()) {
      const Literal literal = unfollowed_.back();
      unfollowed_.pop_back();
      follow_up(literal);
      follow_down(literal);
    }
    return std::move(holds_);
  }

 private:
  struct Body {
    AtomId head;
    Derivation literals;
    std::size_t open;  // How many of them are not known to hold
    bool fails = false;
  };

  void follow_up(Literal literal) {
    for (const std::uint32_t use : uses_.targets(literal.code())) {
      if (--bodies_[use].open == 0) assume(Literal(bodies_[use].head));
      deny_last_literal(bodies_[use]);
    }
    for (const std::uint32_t use : uses_.targets((!literal).code())) {
      const AtomId head = bodies_[use].head;
      if (std::exchange(bodies_[use].fails, true)) continue;
      if (--remaining_[index_of(head)] == 0) assume(!Literal(head));
      assume_shared_literals(head);
    }
  }

  void follow_down(Literal literal) {
    if (!literal.is_coin()) {
      assume_shared_literals(literal.atom());
      for (const std::uint32_t body : by_atom_.targets(index_of(literal.atom())))
        deny_last_literal(bodies_[body]);
    } else if (!literal.is_negated() && lineage_.choice(literal.coin()) != ChoiceId::none) {
      for (const std::uint32_t other : by_choice_.targets(index_of(lineage_.choice(literal.coin())))) {
        if (CoinId{other} != literal.coin()) assume(!Literal(CoinId{other}));
      }
    }
  }

  void deny_last_literal(const Body& body) {
    pacer_.step();
    if (body.open != 1 || !holds_[(!Literal(body.head)).code()]) return;
    for (const Literal literal : body.literals) {
      if (!holds_[literal.code()]) assume(!literal);
    }
  }

  void assume_shared_literals(AtomId atom) {
    if (!holds_[Literal(atom).code()] || remaining_[index_of(atom)] > max_compared) return;
    std::vector<Derivation> possible;
    for (const std::uint32_t body : by_atom_.targets(index_of(atom))) {
      if (!bodies_[body].fails) possible.push_back(bodies_[body].literals);
    }
    for (const Literal literal : possible.empty() ? Derivation{} : possible[0]) {
      pacer_.step(possible[0].size());
      const auto has_it = [&](Derivation other) { return std::ranges::find(other, literal) != other.end(); };
      if (std::all_of(possible.begin() + 1, possible.end(), has_it)) assume(literal);
    }
  }

  const Lineage& lineage_;
  Pacer pacer_;
  std::vector<bool> holds_;
  std::vector<Literal> unfollowed_;
  std::vector<Body> bodies_;
  std::vector<std::uint32_t> remaining_;  // By atom: how many of its bodies may hold
  Graph by_atom_;
  Graph by_choice_;
  Graph uses_;
};

}  // namespace

Implied::Implied(Model& model, Context& context) : numbering_(model) {
  for (const Groundings& groundings : model.groundings) groundings_.push_back(groundings.values.size());
  const Lineage lineage = collect_lineage(model, numbering_, context);
  Propagation propagation(lineage, context.budget);
  for (const Request& observed : model.rules.evidence) {
    for (Row row = 0; row < model.relation(observed.predicate).size(); ++row)
      propagation.assume(negated_if(observed.negated, numbering_.literal({observed.predicate, row})));
  }
  holds_ = propagation.run();
}

std::optional<bool> Implied::truth(Literal literal) const {
  return holds_[literal.code()] || holds_[(!literal).code()] ? std::optional<bool>(holds_[literal.code()])
                                                             : std::nullopt;
}

std::optional<bool> Implied::truth(Fact fact) const {
  const bool is_named =
      fact.row < numbering_.atom_count(fact.predicate) + numbering_.coin_count(fact.predicate);
  return is_named ? truth(numbering_.literal(fact)) : std::nullopt;
}

std::optional<bool> Implied::truth(RuleCoin coin) const {
  return coin.grounding < groundings_[coin.toss.choice] ? truth(Literal(numbering_.coin(coin)))
                                                        : std::nullopt;
}

}  // namespace maybelog::reason
