// `best` and `above` on random programs, against the oracle's answers to each query alone.
#include <algorithm>
#include <set>

#include <gtest/gtest.h>

#include "oracle/search.hpp"
#include "oracle/worlds.hpp"

namespace maybelog::oracle {
namespace {

using programs::Case;
using programs::Fault;

/// Of the atoms that a ranking may list, those that it must. A tie may go either way.
struct Expected {
  std::set<std::string> allowed;
  std::set<std::string> required;
};

void expect_of_query(const Case& alone, const Options& options, Expected& expected) {
  const std::size_t best = options.best.value_or(alone.answers.size());
  const double above = options.above.value_or(0);
  for (const auto& [atom, probability] : alone.answers) {
    std::size_t better = 0;
    std::size_t tied = 0;
    for (const auto& [other, rival] : alone.answers) {
      const bool is_tied = programs::is_close(rival, probability);
      tied += is_tied ? 1 : 0;
      better += !is_tied && rival > probability ? 1 : 0;
    }
    const bool is_at_cutoff = programs::is_close(probability, above);
    if (better < best && (probability > above || is_at_cutoff)) expected.allowed.insert(atom);
    if (better + tied <= best && probability > above && !is_at_cutoff) expected.required.insert(atom);
  }
}

std::optional<Fault> check_ranking(const Clauses& clauses, std::optional<unsigned> depth,
                                   const programs::Configuration& way, std::size_t& dropped) {
  Case whole = solve(clauses, depth);
  if (!whole.errors.empty() || whole.tolerated_error) return {};
  Expected expected;
  for (const Clause& query : clauses) {
    if (!query.is_query()) continue;
    Clauses alone = clauses;
    std::erase_if(alone, std::mem_fn(&Clause::is_query));
    alone.push_back(query);
    expect_of_query(solve(alone, depth), way.options, expected);
  }
  whole.explodes = true;
  const programs::Outcome outcome = run(whole, way);
  std::set<std::string> listed;
  for (const Answer& answer : outcome.answers) listed.insert(answer.atom);
  const bool are_exact =
      std::ranges::all_of(outcome.answers, [](const Answer& each) { return each.kind == Kind::exact; });
  for (const std::string& atom : listed) {
    if (are_exact && whole.answers.contains(atom) && !expected.allowed.contains(atom))
      return Fault{"outranked", atom};
  }
  dropped += std::erase_if(whole.answers, [&](const auto& entry) {
    return !listed.contains(entry.first) && !expected.required.contains(entry.first);
  });
  return judge(whole, way, outcome);
}

TEST(RandomPrograms, AreRankedAsTheOracleRanksThem) {
  const Seeds seeds = Seeds::from_environment(0.5);
  const auto dropped = share_with_children<std::size_t>();
  const auto check = [&](const Generated& program, std::uint64_t seed) -> std::optional<Fault> {
    const std::vector<programs::Configuration> reasoning = programs::ways_to_reason();
    const std::vector<programs::Configuration> counting = programs::ways_to_count();
    programs::Configuration way = reasoning[seed / 2 % reasoning.size()];
    if (seed % 2 == 1) way = combine(reasoning[0], counting[seed / 2 % counting.size()]);
    if (seed % 3 != 0) way.options.best = 1 + seed / 3 % 2;
    if (seed % 3 != 1) way.options.above = 0.3;
    // A clause with a body stands for many queries.
    Clauses clauses = program.clauses;
    std::erase_if(clauses, [&](const Clause& each) {
      return way.options.best && each.is_query() && !each.body.empty();
    });
    try {
      std::optional<Fault> fault = check_ranking(clauses, program.solved.depth, way, *dropped);
      if (fault) fault->detail += "\nunder " + way.describe();
      return fault;
    } catch (const Declined&) {
      return {};
    }
  };
  search(seeds, check, [](const std::string& report) { ADD_FAILURE() << report; });
  EXPECT_GE(*dropped, seeds.count / 4);
}

}  // namespace
}  // namespace maybelog::oracle
