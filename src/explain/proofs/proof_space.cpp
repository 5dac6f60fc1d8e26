#include "explain/proofs/proof_space.hpp"

#include <algorithm>

namespace maybelog::explain {
namespace {

class Slicer {
 public:
  Slicer(const GroundRules& rules, ProofSpace& space, Budget& budget)
      : rules_(rules), space_(space), pacer_(budget) {}

  void run(Literal answer) {
    add_literal(answer);
    bodies_.push_back({{}, 0, literals_.size()});
    end_atom();
    for (std::size_t next = 0; next < met_.size(); ++next) {
      for (const Derivation derivation : rules_.lineage().derivations(met_[next])) add_body(derivation);
      end_atom();
    }
  }

 private:
  struct Body {
    Instance instance;
    std::size_t first;  // In `literals_`
    std::size_t size;
  };

  void add_body(Derivation derivation) {
    pacer_.step(derivation.size());
    const Instance instance = rules_.instance(derivation);
    const std::size_t first = literals_.size();
    list_premises(rules_.model(), instance, premises_);
    for (const Premise& premise : premises_) add_literal(premise.literal);
    bodies_.push_back({instance, first, literals_.size() - first});
  }

  void add_literal(Literal literal) {
    if (rules_.is_certain(literal)) return;
    if (is_positive_atom(literal)) {
      std::uint32_t& index = space_.atoms[node_of(literal)];
      if (index == IdMap::none) {
        met_.push_back(literal.atom());
        index = index_of(ProofSpace::goal) + met_.size();
      }
      literals_.emplace_back(AtomId{index});
      return;
    }
    const Literal assumption = rules_.original(literal);
    std::uint32_t& index = space_.coins[assumption.code()];
    if (index == IdMap::none) {
      index = index_of(space_.graph.add_coin(0));
      space_.assumptions.push_back(assumption);
    }
    literals_.emplace_back(CoinId{index});
  }

  /// Instances that differ only in what is certain become one derivation.
  void end_atom() {
    const auto literals_of = [&](const Body& body) {
      return Derivation(literals_).subspan(body.first, body.size);
    };
    std::ranges::sort(bodies_, [&](const Body& left, const Body& right) {
      const Derivation one = literals_of(left);
      const Derivation other = literals_of(right);
      const auto order =
          std::lexicographical_compare_three_way(one.begin(), one.end(), other.begin(), other.end());
      return order != 0 ? order < 0 : left.first < right.first;
    });
    for (std::size_t i = 0; i < bodies_.size(); ++i) {
      if (i > 0 && std::ranges::equal(literals_of(bodies_[i - 1]), literals_of(bodies_[i]))) continue;
      space_.graph.add_derivation(literals_of(bodies_[i]));
      space_.instances.push_back(bodies_[i].instance);
    }
    space_.graph.end_atom();
    bodies_.clear();
    literals_.clear();
  }

  const GroundRules& rules_;
  ProofSpace& space_;
  Pacer pacer_;
  std::vector<AtomId> met_;  // The model's atoms, in the order of their indices in the space
  std::vector<Premise> premises_;
  std::vector<Body> bodies_;  // Of the atom under way
  std::vector<Literal> literals_;
};

}  // namespace

ProofSpace::ProofSpace(const GroundRules& rules, Literal answer, Budget& budget) {
  Slicer(rules, *this, budget).run(answer);
}

std::vector<std::uint32_t> shallowest_trees(const DerivationIndex& index, const Assumptions& proof) {
  const auto is_at_hand = [&](Literal literal) {
    return !literal.is_coin() || std::ranges::binary_search(proof, literal.coin());
  };
  std::vector<std::uint32_t> tops(index.users.size(), IdMap::none);
  chain_breadth_first(index, [&](std::uint32_t derivation, AtomId /*last*/) {
    std::uint32_t& top = tops[index_of(index.heads[derivation])];
    if (top == IdMap::none && std::ranges::all_of(index.bodies[derivation], is_at_hand)) top = derivation;
    return top == derivation;
  });
  return tops;
}

}  // namespace maybelog::explain
