// Derives the atoms of a lineage from its coins, in many worlds at once: a value has a bit for each.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lineage/structure.hpp"

namespace maybelog::count::worlds {

class Evaluator {
 public:
  using Bits = std::uint64_t;
  static constexpr unsigned lane_count = 64;

  /// It derives only what the roots reach. The lineage must outlive it.
  Evaluator(const Lineage& lineage, std::span<const Literal> roots);

  /// Of an atom or a coin.
  bool reaches(Literal literal) const { return is_reached_[node_of(literal)]; }
  /// How many literals a run reads, cycles aside.
  std::size_t size() const { return size_; }

  Bits operator[](Literal literal) const { return values_[literal.code()]; }
  void set(Literal literal, Bits holds, Bits fails) {
    values_[literal.code()] = holds;
    values_[(!literal).code()] = fails;
  }
  void set(CoinId coin, Bits holds) { set(Literal(coin), holds, ~holds); }

  void run() {
    run([](Bits bits) { return ~bits; }, [](AtomId /*head*/, Derivation /*body*/, Bits /*gained*/) {});
  }
  /// `negate` gives the value of an atom's negation. `on_gain(head, body, gained)` is told which derivation
  /// is the first to set each bit.
  template <typename Negate, typename OnGain>
  void run(const Negate& negate, const OnGain& on_gain) {
    const auto fire = [&](std::uint32_t derivation) {
      const AtomId head = index_.heads[derivation];
      Bits& value = values_[Literal(head).code()];
      Bits gained = ~value;
      for (const Literal literal : index_.bodies[derivation]) gained &= values_[literal.code()];
      if (gained == 0) return false;
      value |= gained;
      on_gain(head, index_.bodies[derivation], gained);
      return true;
    };
    for (const std::uint32_t component : reached_components_) {
      const std::span<const std::uint32_t> atoms = components_.members.targets(component);
      for (const std::uint32_t atom : atoms) values_[Literal(AtomId{atom}).code()] = 0;
      grown_.clear();
      for (const std::uint32_t derivation : derivations_.targets(component)) {
        if (fire(derivation) && atoms.size() > 1) grown_.push_back(index_.heads[derivation]);
      }
      for (std::size_t next = 0; next < grown_.size(); ++next) {
        for (const std::uint32_t user : index_.users.targets(index_of(grown_[next]))) {
          const AtomId head = index_.heads[user];
          if (components_.of_vertex[index_of(head)] == component && fire(user)) grown_.push_back(head);
        }
      }
      for (const std::uint32_t atom : atoms) {
        const Literal literal(AtomId{atom});
        values_[(!literal).code()] = negate(values_[literal.code()]);
      }
    }
  }

  /// 0 for a coin. An atom's is no less than those of its inputs, and greater unless they share a cycle.
  std::uint32_t level(Literal literal) const {
    return literal.is_coin() ? 0 : 1 + components_.of_vertex[index_of(literal.atom())];
  }

 private:
  DerivationIndex index_;
  Components components_;
  Graph derivations_;             ///< From a component
  std::vector<bool> is_reached_;  ///< By node
  std::vector<std::uint32_t> reached_components_;
  std::size_t size_ = 0;
  std::vector<Bits> values_;  ///< By a literal's code
  std::vector<AtomId> grown_;
};

}  // namespace maybelog::count::worlds
