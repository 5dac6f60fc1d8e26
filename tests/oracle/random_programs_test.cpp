// The engine against the oracle on random programs, and the laws that hold whatever the oracle says.
#include <algorithm>
#include <cctype>
#include <cmath>

#include <gtest/gtest.h>

#include "count/methods.hpp"
#include "oracle/copies.hpp"
#include "oracle/random.hpp"
#include "oracle/search.hpp"
#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

using programs::Case;
using programs::Configuration;
using programs::Fault;
using programs::Outcome;

void expect_no_fault(double share, const Check& check) {
  search(Seeds::from_environment(share), check, [](const std::string& report) { ADD_FAILURE() << report; });
}

Fault under(const Configuration& configuration, const Fault& fault) {
  return {fault.kind, fault.detail + "\nunder " + configuration.describe()};
}

/// The default, and a few others that turn with the seed. Over the seeds, every way to reason meets every way
/// to count.
std::vector<Configuration> configurations_for(std::uint64_t seed) {
  const std::vector<Configuration> reasoning = programs::ways_to_reason();
  const std::vector<Configuration> counting = programs::ways_to_count();
  std::vector<Configuration> chosen{
      reasoning[0],
      combine(reasoning[seed % reasoning.size()], counting[seed / reasoning.size() % counting.size()]),
      reasoning[(seed + reasoning.size() / 2) % reasoning.size()]};
  for (Configuration& configuration : chosen) configuration.options.seed = seed;
  return chosen;
}

TEST(RandomPrograms, AgreeWithTheOracle) {
  expect_no_fault(1, [](const Generated& program, std::uint64_t seed) -> std::optional<Fault> {
    Case tried = program.solved;
    tried.explodes = true;
    for (const Configuration& configuration : configurations_for(seed)) {
      if (const auto fault = check_on_any_threads(tried, configuration)) return under(configuration, *fault);
    }
    return {};
  });
}

TEST(RandomPrograms, AgreeWithTheOracleInSlices) {
  expect_no_fault(1, [](const Generated& program, std::uint64_t seed) -> std::optional<Fault> {
    const Configuration sliced{.options = {.threads = 1},
                               .is_saved = seed % 2 == 0,
                               .forced_cuts = 1 + static_cast<unsigned>(seed % 5)};
    const auto fault = judge(program.solved, sliced, run(program.solved, sliced));
    return fault ? std::optional(under(sliced, *fault)) : std::nullopt;
  });
}

/// A run may use up its work, and a forced method may leave answers to the others. A check would pass
/// without checking anything if they always did, so this keeps count.
struct Tally {
  double runs = 0;
  double finished = 0;
  double uncertain_answers = 0;
  double settled_as_forced = 0;
};

/// Checks each program in one of the `ways`.
Tally tally(double share, const std::vector<Configuration>& ways) {
  const auto sum = share_with_children<Tally>();
  expect_no_fault(share, [&](const Generated& program, std::uint64_t seed) -> std::optional<Fault> {
    Case tried = program.solved;
    tried.explodes = true;
    Configuration way = ways[seed % ways.size()];
    way.options.seed = seed;
    const Outcome outcome = run(tried, way);
    if (const auto fault = judge(tried, way, outcome)) return under(way, *fault);
    const auto is_uncertain = [](const auto& entry) {
      return entry.second > 0 && !programs::is_close(entry.second, 1);
    };
    const double uncertain = outcome.error ? 0 : std::ranges::count_if(tried.answers, is_uncertain);
    sum->runs += 1;
    sum->finished += outcome.was_stopped ? 0 : 1;
    sum->uncertain_answers += uncertain;
    // Answers of 0 and 1 need no method, so they earn it no credit.
    sum->settled_as_forced += std::max(0.0, outcome.settled_as_forced - (outcome.answers.size() - uncertain));
    return {};
  });
  testing::Test::RecordProperty("finished", std::to_string(sum->finished / sum->runs));
  testing::Test::RecordProperty("settled", std::to_string(sum->settled_as_forced / sum->uncertain_answers));
  return *sum;
}

/// A share of fewer runs, as when one seed is repeated, is mostly the luck of the seeds.
constexpr double least_runs = 100;
constexpr double least_finished = 0.9;
constexpr double least_settled = 0.25;

using Forced = testing::TestWithParam<count::Method>;

TEST_P(Forced, AgreesWithTheOracleAndDoesItsShare) {
  const Tally sum = tally(1, programs::ways_to_force(GetParam()));
  if (sum.runs < least_runs) return;
  EXPECT_GE(sum.finished, least_finished * sum.runs);
  EXPECT_GE(sum.settled_as_forced, least_settled * sum.uncertain_answers);
}

INSTANTIATE_TEST_SUITE_P(RandomPrograms, Forced, testing::ValuesIn(programs::all_methods()),
                         [](const auto& each) {
                           std::string name(count::name_of(each.param));
                           std::ranges::replace_if(
                               name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
                           return name;
                         });

TEST(RandomPrograms, MostlyFinishUnderEachTreePolicy) {
  for (const Collapse collapse : {Collapse::none, Collapse::node}) {
    std::vector<Configuration> ways = programs::ways_to_reason();
    std::erase_if(ways, [&](const Configuration& way) { return way.options.collapse != collapse; });
    const Tally sum = tally(1, ways);
    EXPECT_TRUE(sum.runs < least_runs || sum.finished >= least_finished * sum.runs)
        << sum.finished << " of " << sum.runs;
  }
}

TEST(Laws, CopiesOfAProgramKeepItsAnswers) {
  // Enough for a relation to make several tasks.
  constexpr std::size_t copy_count = 5000;
  expect_no_fault(0.02, [](const Generated& program, std::uint64_t seed) -> std::optional<Fault> {
    const Configuration configuration{{.magic = seed % 2 == 0}};
    try {
      const auto fault = check_on_any_threads(copies_of(program, copy_count), configuration);
      return fault ? std::optional(under(configuration, *fault)) : std::nullopt;
    } catch (const Declined&) {
      return {};
    }
  });
}

TEST(Laws, TheOrderOfClausesChangesNothing) {
  expect_no_fault(0.25, [](const Generated& program, std::uint64_t seed) {
    Clauses clauses = program.clauses;
    Random(seed).shuffle(clauses);
    Case shuffled = program.solved;
    shuffled.text = print(clauses);
    // The lists of findall/3 and its kin do follow the order of clauses.
    if (shuffled.text.find("all(") != std::string::npos ||
        shuffled.text.find("all_or_none(") != std::string::npos)
      return std::optional<Fault>();
    std::optional<Fault> fault = judge(shuffled, {}, run(shuffled, {}));
    if (fault) fault->detail += "\nin this order:\n" + shuffled.text;
    return fault;
  });
}

TEST(Laws, BoundsHoldTheTrueValueAtEveryWidth) {
  expect_no_fault(0.125, [](const Generated& program, std::uint64_t) -> std::optional<Fault> {
    for (const double epsilon : {0.99, 0.7, 0.3, 0.1, 0.01, 1e-3, 1e-6, 1e-9}) {
      const Configuration bounded{{.epsilon = epsilon, .threads = 1}, count::Method::bounds};
      if (const auto fault = judge(program.solved, bounded, run(program.solved, bounded)))
        return under(bounded, *fault);
    }
    return {};
  });
}

/// An atom that `deeper` makes less likely than `shallower` does.
std::optional<std::string> find_loss(const Outcome& shallower, const Outcome& deeper) {
  for (const Answer& before : shallower.answers) {
    const auto found = std::find_if(deeper.answers.begin(), deeper.answers.end(),
                                    [&](const Answer& answer) { return answer.atom == before.atom; });
    const double after = found == deeper.answers.end() ? 0 : found->probability;
    if (after < before.probability && !programs::is_close(before.probability, after)) return before.atom;
  }
  return {};
}

TEST(Laws, WhereDepthIsAllowedItOnlyAdds) {
  expect_no_fault(0.25, [](const Generated& program, std::uint64_t) -> std::optional<Fault> {
    Case tried = program.solved;
    Outcome shallower;
    for (const std::optional<unsigned> depth : {{0}, {1}, {2}, {3}, {5}, std::optional<unsigned>{}}) {
      tried.depth = depth;
      const Outcome deeper = run(tried, {{.threads = 1}});
      if (deeper.error) break;
      if (const auto atom = find_loss(shallower, deeper)) {
        return Fault{"depth loses", *atom + " at depth " + (depth ? std::to_string(*depth) : "without end")};
      }
      shallower = deeper;
    }
    return {};
  });
}

TEST(Laws, EstimatesMissNoMoreOftenThanDeltaAllows) {
  constexpr double delta = 0.2;
  const Seeds seeds = Seeds::from_environment(0.5);
  double estimates = 0;
  double misses = 0;
  for (std::uint64_t seed = seeds.first; seed < seeds.first + seeds.count; ++seed) {
    const Case solved = generate(seed).solved;
    const Options options{.epsilon = 0.1, .sample = true, .delta = delta, .seed = seed, .threads = 1};
    // One answer a program, since those of one program may miss together.
    for (const Answer& answer : run(solved, {options, count::Method::sampling}).answers) {
      if (answer.kind != Kind::estimate || !solved.answers.contains(answer.atom)) continue;
      const double truth = solved.answers.at(answer.atom);
      ++estimates;
      if (!programs::is_close(std::clamp(truth, answer.lower, answer.upper), truth)) ++misses;
      break;
    }
  }
  EXPECT_GT(estimates, seeds.count / 4);
  EXPECT_LE(misses, delta * estimates + 3 * std::sqrt(delta * estimates));
  RecordProperty("estimates", static_cast<int>(estimates));
  RecordProperty("misses", static_cast<int>(misses));
}

}  // namespace
}  // namespace maybelog::oracle
