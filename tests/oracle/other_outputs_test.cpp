// Exports and circuits of random programs, against the oracle.
#include <algorithm>

#include <gtest/gtest.h>

#include "maybelog/maybelog.hpp"
#include "oracle/random.hpp"
#include "oracle/search.hpp"
#include "oracle/text.hpp"
#include "oracle/worlds.hpp"

namespace maybelog::oracle {
namespace {

using programs::Case;
using programs::Fault;

/// Checks the programs that have answers. `check` returns false for one that it can make nothing of.
void expect_most_checked(
    const std::function<bool(const Generated&, std::uint64_t, std::optional<Fault>&)>& check) {
  const Seeds seeds = Seeds::from_environment(0.5);
  const auto checked = share_with_children<std::uint64_t>();
  const auto check_one = [&](const Generated& program, std::uint64_t seed) {
    std::optional<Fault> fault;
    if (!program.solved.errors.empty() || program.solved.tolerated_error) return fault;
    try {
      *checked += check(program, seed, fault) ? 1 : 0;
    } catch (const Error& error) {
      fault = {"refused", error.what()};
    }
    return fault;
  };
  search(seeds, check_one, [](const std::string& report) { ADD_FAILURE() << report; });
  EXPECT_GE(*checked, seeds.count / 3);
}

TEST(RandomPrograms, KeepTheirAnswersWhenExported) {
  expect_most_checked([](const Generated& program, std::uint64_t, std::optional<Fault>& fault) {
    Case ground = program.solved;
    ground.text = Program(ground.text).export_as(Export::problog, {}, {.depth = ground.depth, .threads = 1});
    ground.depth.reset();
    fault = judge(ground, {}, run(ground, {{.threads = 1}}));
    if (fault) fault->detail += "\nexported as:\n" + ground.text;
    return true;
  });
}

/// Halves the probabilities of one predicate, and returns its name and arity.
std::optional<std::string> halve_some_predicate(Clauses& clauses, Random random) {
  std::vector<Head*> heads;
  for (Clause& clause : clauses) {
    for (Head& head : clause.heads) {
      if (head.probability) heads.push_back(&head);
    }
  }
  const auto predicate_of = [](const Head* head) {
    return (head->atom.is_negation() ? head->atom.args[0] : head->atom).predicate();
  };
  if (heads.empty()) return {};
  const std::string chosen = predicate_of(random.pick(heads));
  for (Head* head : heads) {
    if (predicate_of(head) != chosen) continue;
    if (!head->probability->is_ground()) return {};
    head->probability = Term{"/", {*head->probability, integer(2)}};
  }
  return chosen;
}

TEST(RandomPrograms, MakeCircuitsThatFollowTheirInputs) {
  expect_most_checked([](const Generated& program, std::uint64_t seed, std::optional<Fault>& fault) {
    Clauses halved = program.clauses;
    const std::optional<std::string> input = halve_some_predicate(halved, Random(seed));
    if (!input) return false;
    try {
      const Case expected = solve(halved, program.solved.depth);
      if (!expected.errors.empty() || expected.tolerated_error) return false;
      const Circuit circuit =
          Program(program.solved.text).compile({}, {*input}, {.depth = expected.depth, .threads = 1});
      std::vector<double> inputs = circuit.probabilities();
      for (double& probability : inputs) probability /= 2;
      programs::Outcome outcome;
      for (const double value : circuit.evaluate(inputs, {.threads = 1})) {
        const double probability = std::clamp(value, 0.0, 1.0);
        outcome.answers.push_back(
            {circuit.outputs()[outcome.answers.size()], "", {}, probability, probability, probability});
      }
      fault = judge(expected, {}, outcome);
      if (fault) fault->detail += "\nwith the probabilities of " + *input + " halved";
      return true;
    } catch (const Declined&) {
      return false;
    } catch (const Error& error) {
      // The value of a subquery is a constant of the ground program, and so cannot follow an input.
      const std::string_view message = error.what();
      if (message.find("gives no inputs") == std::string::npos &&
          message.find("error: subquery") == std::string::npos)
        throw;
      return false;
    }
  });
}

}  // namespace
}  // namespace maybelog::oracle
