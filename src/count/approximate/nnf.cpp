#include "count/approximate/nnf.hpp"

#include <algorithm>
#include <cassert>

#include "base/id_map.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count::approximate {
namespace {

using Node = Nnf::Node;

/// The work of drafting and renumbering, for each factor.
constexpr std::uint64_t factor_work = 10;
/// About what a draft takes, and later the formula with the tables of a method.
constexpr std::size_t bytes_per_literal = 80;

std::vector<bool> atoms_on_cycles(const Lineage& lineage) {
  const Components components = strong_components(atom_graph(lineage));
  std::vector<bool> result;
  for (const std::uint32_t component : components.of_vertex) {
    result.push_back(components.members.targets(component).size() > 1);
  }
  return result;
}

/// The formula with its nodes numbered as they are met.
class Draft {
 public:
  Draft(const Piece& piece, Work& work)
      : piece_(piece), work_(work), is_on_cycle_(atoms_on_cycles(piece.lineage)) {}

  Node add_conjunction(std::span<const Literal> literals) {
    if (literals.size() == 1) return node_for(literals.front());
    const Node gate = add_node();
    add_term(gate, nodes_for(literals));
    return gate;
  }

  void finish() {
    while (!pending_.empty()) {
      const Literal literal = pending_.back();
      pending_.pop_back();
      define(nodes_.find(literal.code()), literal);
    }
  }

  /// The node of an input, or `IdMap::none` if nothing uses it.
  Node input(Literal literal) const { return nodes_.find(literal.code()); }
  Node rest_input(std::uint32_t choice) const { return rests_.find(choice); }

  std::vector<std::pair<Node, Nnf::Term>> terms;
  Graph term_factors;
  std::vector<bool> is_negation;    ///< By node
  std::vector<std::uint32_t> uses;  ///< By node

 private:
  Node add_node() {
    is_negation.push_back(false);
    uses.push_back(0);
    return static_cast<Node>(uses.size() - 1);
  }

  void add_term(Node gate, std::vector<Node> factors) {
    work_.spend(factor_work * factors.size());
    std::ranges::sort(factors);
    factors.erase(std::unique(factors.begin(), factors.end()), factors.end());
    terms.emplace_back(gate, term_factors.size());
    for (const Node factor : factors) {
      term_factors.add_edge(factor);
      ++uses[factor];
    }
    term_factors.end_vertex();
  }

  Node node_for(Literal literal) {
    Node& node = nodes_[literal.code()];
    if (node == IdMap::none) {
      node = add_node();
      const bool is_input = literal.is_coin() && (!literal.is_negated() ||
                                                  piece_.lineage.choice(literal.coin()) == ChoiceId::none);
      if (!is_input) pending_.push_back(literal);
    }
    return node;
  }

  std::vector<Node> nodes_for(std::span<const Literal> literals) {
    std::vector<Node> nodes;
    for (const Literal literal : literals) nodes.push_back(node_for(literal));
    return nodes;
  }

  void define(Node gate, Literal literal) {
    if (literal.is_coin()) {
      add_other_alternatives(gate, literal.coin());
    } else if (!literal.is_negated()) {
      for (const Derivation body : piece_.lineage.derivations(literal.atom()))
        add_term(gate, nodes_for(body));
    } else if (is_on_cycle_[index_of(literal.atom())]) {
      is_negation[gate] = true;
      add_term(gate, {node_for(!literal)});
    } else {
      std::vector<Node> failures;
      for (const Derivation body : piece_.lineage.derivations(literal.atom()))
        failures.push_back(failure_of(body));
      add_term(gate, std::move(failures));
    }
  }

  Node failure_of(Derivation body) {
    if (body.size() == 1) return node_for(!body.front());
    const Node gate = add_node();
    for (const Literal literal : body) add_term(gate, {node_for(!literal)});
    return gate;
  }

  void add_other_alternatives(Node gate, CoinId coin) {
    const std::uint32_t number = index_of(piece_.lineage.choice(coin));
    const Piece::Choice& choice = piece_.choices[number];
    for (std::uint32_t index = index_of(choice.first); index < index_of(choice.first) + choice.size;
         ++index) {
      if (CoinId{index} != coin) add_term(gate, {node_for(Literal(CoinId{index}))});
    }
    if (rests_[number] == IdMap::none) rests_[number] = add_node();
    add_term(gate, {rests_[number]});
  }

  const Piece& piece_;
  Work& work_;
  std::vector<bool> is_on_cycle_;
  IdMap nodes_;  ///< By literal
  IdMap rests_;  ///< By choice: the input for none of its alternatives
  std::vector<Literal> pending_;
};

/// Copies a draft into a formula, in the formula's order.
class Arranger {
 public:
  Arranger(const Draft& draft, Nnf& nnf)
      : draft_(draft),
        nnf_(nnf),
        terms_(draft.uses.size(), draft.terms),
        numbers_(terms_.size(), IdMap::none) {}

  Node number_of(Node drafted) const { return numbers_[drafted]; }

  void add_inputs(const Piece& piece) {
    for (std::uint32_t index = 0; index < piece.lineage.coin_count(); ++index) {
      const Literal coin(CoinId{index});
      if (piece.lineage.choice(coin.coin()) != ChoiceId::none) continue;
      const Chance& chance = piece.chances[index];
      add_variable(
          {{draft_.input(coin), chance.yes.to_double()}, {draft_.input(!coin), chance.no.to_double()}});
    }
    for (std::uint32_t number = 0; number < piece.choices.size(); ++number) {
      const Piece::Choice& choice = piece.choices[number];
      std::vector<Outcome> outcomes{{draft_.rest_input(number), choice.rest.to_double()}};
      for (std::uint32_t index = index_of(choice.first); index < index_of(choice.first) + choice.size;
           ++index) {
        outcomes.push_back({draft_.input(Literal(CoinId{index})), piece.chances[index].yes.to_double()});
      }
      add_variable(std::move(outcomes));
    }
  }

  void add_gates() {
    const Components components = strong_components(dependencies());
    for (std::uint32_t component = 0; component < components.size(); ++component) {
      const std::span<const Node> members = components.members.targets(component);
      if (numbers_[members.front()] != IdMap::none) continue;  // An input
      const bool is_cyclic = members.size() > 1;
      std::vector<Nnf::Block>& blocks = nnf_.blocks;
      if (is_cyclic || blocks.empty() || blocks.back().is_cyclic)
        blocks.push_back({count(), count(), is_cyclic});
      for (const Node member : members) {
        assert(!is_cyclic || !draft_.is_negation[member]);
        add_node(member);
      }
      blocks.back().end = count();
    }
  }

  void add_terms(Budget& budget) {
    Pacer pacer(budget);
    std::vector<std::pair<Node, Nnf::Term>> uses;
    std::vector<Node> factors;
    for (const Node drafted : order_) {
      nnf_.first_terms.push_back(nnf_.term_count());
      for (const Nnf::Term term : terms_.targets(drafted)) {
        factors.assign(draft_.term_factors.targets(term).begin(), draft_.term_factors.targets(term).end());
        std::ranges::sort(factors, {},
                          [&](Node node) { return std::pair(draft_.uses[node], numbers_[node]); });
        for (const Node factor : factors) {
          nnf_.term_factors.add_edge(numbers_[factor]);
          uses.emplace_back(numbers_[factor], nnf_.term_count());
        }
        pacer.step();
        nnf_.term_factors.end_vertex();
        nnf_.heads.push_back(numbers_[drafted]);
      }
    }
    nnf_.first_terms.push_back(nnf_.term_count());
    nnf_.users = Graph(count(), uses);
    nnf_.size = count() + uses.size();
  }

 private:
  struct Outcome {
    Node drafted;
    double probability;
  };

  Node count() const { return static_cast<Node>(order_.size()); }

  void add_node(Node drafted) {
    numbers_[drafted] = count();
    order_.push_back(drafted);
    nnf_.is_negation.push_back(draft_.is_negation[drafted] ? 1 : 0);
  }

  void add_variable(std::vector<Outcome> outcomes) {
    std::ranges::sort(outcomes, {},
                      [](Outcome outcome) { return std::pair(outcome.probability, outcome.drafted); });
    Nnf::Variable variable{count(), count(), 0};
    for (const Outcome outcome : outcomes) {
      if (outcome.drafted == IdMap::none) {
        variable.rest += outcome.probability;
      } else {
        add_node(outcome.drafted);
        nnf_.probabilities.push_back(outcome.probability);
      }
    }
    variable.end = count();
    if (variable.end > variable.first) nnf_.variables.push_back(variable);
  }

  Graph dependencies() const {
    Graph graph;
    for (Node node = 0; node < terms_.size(); ++node) {
      for (const Nnf::Term term : terms_.targets(node)) {
        for (const Node factor : draft_.term_factors.targets(term)) graph.add_edge(factor);
      }
      graph.end_vertex();
    }
    return graph;
  }

  const Draft& draft_;
  Nnf& nnf_;
  Graph terms_;                ///< From each drafted node to its drafted terms
  std::vector<Node> numbers_;  ///< By drafted node
  std::vector<Node> order_;    ///< The inverse
};

}  // namespace

Nnf::Nnf(const Piece& piece, std::span<const std::vector<Literal>> conjunctions, Work& work) {
  work.spend(piece.size());
  work.budget().check_room(piece.size() * bytes_per_literal);
  Draft draft(piece, work);
  for (const std::vector<Literal>& literals : conjunctions) roots.push_back(draft.add_conjunction(literals));
  draft.finish();

  Arranger arranger(draft, *this);
  arranger.add_inputs(piece);
  work.budget().check();
  arranger.add_gates();
  arranger.add_terms(work.budget());
  for (Node& root : roots) root = arranger.number_of(root);
}

}  // namespace maybelog::count::approximate
