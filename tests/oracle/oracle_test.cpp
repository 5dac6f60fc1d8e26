// The oracle and its tools are themselves code that can be wrong.
#include <algorithm>
#include <cstdlib>

#include <gtest/gtest.h>

#include "oracle/search.hpp"
#include "oracle/text.hpp"
#include "oracle/worlds.hpp"

namespace maybelog::oracle {
namespace {

using programs::Case;
using programs::Fault;

TEST(Oracle, AgreesWithTheAnswersInTheCorpus) {
  std::size_t solved_count = 0;
  for (const std::string& path : programs::corpus_paths()) {
    const Case written = programs::read_case(path);
    if (!written.errors.empty() || !written.facts.empty() || written.all) continue;
    try {
      const Clauses clauses = parse(written.text);
      const bool needs_more_of_the_library =
          print(clauses).starts_with(":- unknown") && written.text.find(":- unknown") == std::string::npos;
      if (needs_more_of_the_library) continue;
      programs::Outcome outcome;
      for (const auto& [atom, probability] : solve(clauses, written.depth).answers) {
        std::string as_the_engine_prints = atom;
        std::erase(as_the_engine_prints, ' ');
        outcome.answers.push_back({as_the_engine_prints, "", {}, probability, probability, probability});
      }
      for (const std::string& note : written.notes) outcome.notes += note;
      const std::optional<Fault> fault = judge(written, {}, outcome);
      EXPECT_FALSE(fault) << path << ": " << fault->kind << ": " << fault->detail;
      ++solved_count;
    } catch (const Declined&) {
      // Too many worlds, or syntax that the generator never writes.
    }
  }
  EXPECT_GE(solved_count, 40);
}

TEST(Generator, ReachesEveryConstruct) {
  std::string all_text;
  for (std::uint64_t seed = 0; seed < 600; ++seed) all_text += print(generate(seed).solved);
  for (const char* sign : {"\\+e",
                           "\\+p",
                           "not ",
                           "not(",
                           "\\+ (",
                           "::\\+",
                           "query(\\+",
                           "evidence(\\+",
                           ",false)",
                           ",true)",
                           "; 0.",
                           " ; ",
                           " is ",
                           " mod ",
                           " // ",
                           " =< ",
                           " \\= ",
                           " == ",
                           "between(",
                           "P::",
                           "\n0::",
                           "\n1.0::",
                           "f(X",
                           "member(",
                           "append(",
                           "length(",
                           ")) :- domain",
                           "seen(T,",
                           "evidence(v",
                           "(g)",
                           "var(",
                           "ground(",
                           "length(L,",
                           "findall(",
                           " all(",
                           "all_or_none(",
                           "count<",
                           "forall(",
                           "(count,",
                           "(sum(",
                           "(max(",
                           "(min(",
                           "(bag(",
                           "(set(",
                           "avg<",
                           "call(",
                           "maplist(",
                           "foldl(",
                           "include(",
                           " =.. ",
                           "functor(",
                           "arg(",
                           "subquery(",
                           "atom_concat(",
                           "sub_atom(",
                           "writenl(",
                           "%% depth",
                           "%% error negation",
                           "%% error evidence"}) {
    EXPECT_NE(all_text.find(sign), std::string::npos) << sign;
  }
}

std::vector<std::string> reports_of(Seeds seeds, const Check& check) {
  std::vector<std::string> reports;
  search(seeds, check, [&](const std::string& report) { reports.push_back(report); });
  return reports;
}

TEST(Search, ShrinksWhatItFinds) {
  const auto dislike_negation = [](const Generated& program, std::uint64_t) -> std::optional<Fault> {
    if (program.solved.text.find("not") == std::string::npos) return {};
    return Fault{"disliked", "negation"};
  };
  const std::vector<std::string> reports = reports_of({0, 20}, dislike_negation);
  ASSERT_FALSE(reports.empty());
  EXPECT_EQ(parse(reports[0].substr(reports[0].find("\n\n"))).size(), 1) << reports[0];
}

TEST(Search, SurvivesACrash) {
  const auto crash_once = [](const Generated&, std::uint64_t seed) -> std::optional<Fault> {
    if (seed == 2) std::_Exit(1);
    return {};
  };
  const std::vector<std::string> reports = reports_of({0, 4}, crash_once);
  ASSERT_EQ(reports.size(), 1);
  EXPECT_TRUE(reports[0].starts_with("seed 2: crash")) << reports[0];
}

}  // namespace
}  // namespace maybelog::oracle
