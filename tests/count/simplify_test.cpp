// That simplifying keeps probabilities is tested with the counts. These check what it gains.
#include "lineage/simplify/simplify.hpp"

#include <gtest/gtest.h>

#include "count/small_lineage.hpp"
#include "lineage/structure.hpp"

namespace maybelog::count {
namespace {

Piece simplified(const Example& example) {
  Budget budget;
  return simplify(slice(example.lineage, example.answers, example.evidence), budget);
}

double probability_of_lone_coin(const Piece& piece) {
  EXPECT_EQ(piece.lineage.coin_count(), 1);
  EXPECT_TRUE(piece.lineage.literals.empty());
  return piece.chance(piece.roots[0]).yes.to_double();
}

TEST(Simplify, ATreeBecomesOneCoin) {
  Example example;
  const Literal inner = example.atom({{example.coin(0.5)}, {example.coin(0.5), !example.coin(0.5)}});
  example.answers = {example.atom({{!inner, example.coin(0.5)}})};
  EXPECT_DOUBLE_EQ(probability_of_lone_coin(simplified(example)), 0.1875);
}

TEST(Simplify, ACycleOfCopiesBecomesOneAtom) {
  Example example;
  example.answers = {example.atom({{example.coin(0.5)}, {Literal(AtomId{2})}})};
  example.atom({{example.coin(0.5)}, {example.answers[0]}});
  EXPECT_DOUBLE_EQ(probability_of_lone_coin(simplified(example)), 0.75);
}

TEST(Simplify, AnImpliedHubIsCutLoose) {
  Example example;
  const Literal own = example.coin(0.25);
  std::vector<std::vector<Literal>> members{{own}};
  while (members.size() < 50) members.push_back({example.coin(0.5)});
  example.answers = {example.atom({{own, example.atom(members)}})};
  EXPECT_DOUBLE_EQ(probability_of_lone_coin(simplified(example)), 0.25);
}

TEST(Simplify, ADerivationThatNeedsItsHeadIsDropped) {
  Example example;
  const Literal link = example.coin(0.5);
  example.answers = {example.atom({{example.coin(0.25)}, {Literal(AtomId{2}), link}})};
  example.atom({{example.answers[0], link}, {example.answers[0], example.coin(0.5)}});
  EXPECT_DOUBLE_EQ(probability_of_lone_coin(simplified(example)), 0.25);
}

TEST(Simplify, AlternativesThatFeedTheSameAtomsMerge) {
  Example example;
  std::vector<std::vector<Literal>> animals;
  std::vector<std::vector<Literal>> things;
  for (int name = 0; name < 100; ++name) {
    things.push_back({example.coin(0.005, ChoiceId{0})});
    if (name % 4 == 0) animals.push_back(things.back());
  }
  example.answers = {example.atom(animals), example.atom(things)};
  EXPECT_EQ(simplified(example).lineage.coin_count(), 2);
}

TEST(Simplify, KeepsItsPromisesOnRandomLineage) {
  for (std::uint32_t seed = 0; seed < 2000; ++seed) {
    const Piece piece = simplified(small_example(seed));
    const std::vector<std::uint32_t> uses = count_uses(piece);
    for (std::uint32_t index = 1; index < piece.lineage.atom_count(); ++index) {
      const Literal head(AtomId{index});
      ASSERT_GT(uses[node_of(head)], 0) << seed;
      ASSERT_FALSE(piece.lineage.literals_of(head.atom()).empty()) << seed;
      for (const Derivation body : piece.lineage.derivations(head.atom())) {
        for (const Literal literal : body) {
          ASSERT_TRUE(!is_constant(literal) && literal != head && std::ranges::count(body, literal) == 1)
              << seed;
        }
      }
    }
  }
}

}  // namespace
}  // namespace maybelog::count
