// Proofs and influences against brute force, and the laws that explanations of any program obey.
#include <algorithm>
#include <cstdlib>
#include <functional>

#include <gtest/gtest.h>

#include "explain/ground_program.hpp"
#include "maybelog/maybelog.hpp"
#include "oracle/generator.hpp"

namespace maybelog {
namespace {

constexpr double tolerance = 1e-9;
constexpr std::size_t all = 100'000;

std::uint64_t program_count(std::uint64_t usual) {
  const char* wanted = std::getenv("MAYBELOG_PROGRAMS");
  return wanted != nullptr ? std::stoull(wanted) : usual;
}

void for_each_ground_program(
    const std::function<void(const brute::GroundProgram&, const ExplainedAnswer&, std::size_t)>& check) {
  for (std::uint64_t seed = 0; seed < program_count(400) && !testing::Test::HasFailure(); ++seed) {
    const brute::GroundProgram ground(seed);
    SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + ground.text());
    Program program(ground.text());
    const std::size_t top = seed % 5 == 0 ? all : seed % 5;
    const auto explain = [&] {
      return program.explain({}, {.depth = ground.depth(), .magic = seed % 3 != 0}, {top, all});
    };
    if (ground.has_possible_evidence()) {
      check(ground, explain().answers.at(0), top);
    } else {
      EXPECT_THROW(explain(), InputError);
    }
  }
}

/// Fails the test if a step is among its own premises, at any distance.
std::size_t height_of(const Proof& proof, std::size_t step, std::size_t above = 0) {
  if (above > proof.steps.size()) return ADD_FAILURE() << "the proof is circular", 0;
  std::size_t height = 0;
  for (const std::size_t premise : proof.steps[step].premises)
    height = std::max(height, height_of(proof, premise, above + 1));
  return height + (proof.steps[step].kind == Step::Kind::rule ? 1 : 0);
}

brute::Set assumptions_of(const Proof& proof, const brute::GroundProgram& ground) {
  brute::Set set = 0;
  for (const Step& step : proof.steps) {
    set |= step.kind == Step::Kind::negation ? ground.negation_bit(step.atom)
                                             : ground.coin_bit(step.line, step.atom);
    if (step.kind != Step::Kind::rule) continue;
    std::string instance = step.atom;
    for (const std::size_t& premise : step.premises)
      instance += (&premise == step.premises.data() ? " :- " : ", ") + proof.steps[premise].atom;
    EXPECT_EQ(step.rule, (step.probability < 1 ? "0.8::" : "") + instance);
  }
  return set;
}

TEST(RandomGroundPrograms, HaveTheTrueTopProofs) {
  for_each_ground_program(
      [](const brute::GroundProgram& ground, const ExplainedAnswer& explained, std::size_t top) {
        std::map<brute::Set, double> unlisted = ground.minimal_proofs();
        ASSERT_EQ(explained.proofs.size(), std::min(top, unlisted.size()));
        std::vector<brute::Set> listed;
        for (const Proof& proof : explained.proofs) {
          EXPECT_EQ(proof.steps[0].atom, ground.query);
          EXPECT_LE(height_of(proof, 0), ground.depth().value_or(all));
          const auto known = unlisted.extract(listed.emplace_back(assumptions_of(proof, ground)));
          ASSERT_TRUE(known) << "proof " << listed.size() << " is not minimal, or is listed twice";
          EXPECT_NEAR(proof.probability, known.mapped(), tolerance);
          for (const auto& [set, probability] : unlisted)
            EXPECT_LE(probability, proof.probability + tolerance);
        }
        EXPECT_NEAR(explained.covered, ground.probability_of_any(listed), tolerance);
        EXPECT_NEAR(explained.answer.probability, ground.probability(), tolerance);
      });
}

TEST(RandomGroundPrograms, HaveInfluencesThatMatchFiniteDifferences) {
  constexpr double step = 1e-6;
  for_each_ground_program([](const brute::GroundProgram& ground, const ExplainedAnswer& explained,
                             std::size_t /*top*/) {
    std::map<brute::Set, double> derivatives;
    for (const Influence& each : explained.influences)
      derivatives[ground.coin_bit(each.line, each.fact.substr(0, each.fact.find(' ')))] = each.derivative;
    EXPECT_FALSE(derivatives.contains(0));
    for (std::size_t coin = 0; coin < ground.coin_count(); ++coin) {
      const double slope = (ground.probability(coin, step) - ground.probability(coin, -step)) / (2 * step);
      EXPECT_NEAR(derivatives[brute::Set{1} << coin], slope, 1e-7) << "coin " << coin;
    }
    EXPECT_TRUE(std::ranges::is_sorted(explained.influences, std::greater{},
                                       [](const Influence& each) { return std::abs(each.derivative); }));
  });
}

void check_laws(const ExplainedAnswer& explained, std::size_t lines, unsigned depth) {
  EXPECT_NEAR(explained.covered, explained.answer.probability, tolerance);
  for (const Proof& proof : explained.proofs) {
    EXPECT_EQ(proof.steps[0].atom, explained.answer.atom);
    EXPECT_LE(height_of(proof, 0), depth);
    if (explained.answer.atom.starts_with("\\+")) continue;
    for (const Step& step : proof.steps) EXPECT_TRUE(step.line >= 1 && step.line <= lines) << step.atom;
  }
}

TEST(RandomPrograms, AreCoveredByAllTheirProofs) {
  for (std::uint64_t seed = 0; seed < program_count(150) && !HasFailure(); ++seed) {
    const programs::Case solved = oracle::generate(seed).solved;
    if (!solved.errors.empty() || solved.tolerated_error) continue;
    // The larger Bayesian networks have hundreds of proofs for each answer, which take seconds to list.
    if (solved.text.find("::v") != std::string::npos && solved.text.size() > 1000) continue;
    SCOPED_TRACE("seed " + std::to_string(seed) + '\n' + solved.text);
    Program program(solved.text);
    const Options options{.all = solved.all, .depth = solved.depth};
    for (const ExplainedAnswer& explained : program.explain({}, options, {all, 1}).answers) {
      SCOPED_TRACE(explained.answer.atom);
      check_laws(explained, std::ranges::count(solved.text, '\n') + 1,
                 solved.depth && solved.text.find("\\+") == std::string::npos ? *solved.depth : all);
    }
    const TriggerGraph graph = program.trigger_graph({}, options);
    for (const TriggerGraph::Node& node : graph.nodes) {
      for (const std::size_t parent : node.parents) EXPECT_LT(graph.nodes.at(parent).depth, node.depth);
      for (const std::size_t tree : node.trees) EXPECT_EQ(graph.steps.at(tree).rule, node.rule);
    }
  }
}

}  // namespace
}  // namespace maybelog
