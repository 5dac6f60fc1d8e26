#include <cstdlib>

#include <gtest/gtest.h>

#include "count/small_lineage.hpp"

namespace maybelog::count {
namespace {

/// MAYBELOG_LINEAGES asks for a longer run.
std::uint32_t example_count() {
  const char* asked = std::getenv("MAYBELOG_LINEAGES");
  return asked != nullptr ? std::strtoul(asked, nullptr, 10) : 1500;
}

void expect_minimal_culprits(const Example& example) {
  std::vector<Literal> culprits;
  try {
    counted(example);
    FAIL() << "impossible evidence was accepted";
  } catch (const ImpossibleEvidence& failure) {
    for (const std::size_t position : failure.culprits) culprits.push_back(example.evidence.at(position));
  }
  EXPECT_FALSE(by_worlds({example.lineage, {}, culprits}));
  for (std::size_t spared = 0; spared < culprits.size(); ++spared) {
    std::vector<Literal> others = culprits;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(spared));
    EXPECT_TRUE(by_worlds({example.lineage, {}, others}));
  }
}

TEST(ExactCount, EveryMethodAgreesWithTheWorlds) {
  for (std::uint32_t seed = 0; seed < example_count() && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Example example = small_example(seed);
    const auto expected = by_worlds(example.question());
    if (!expected) {
      expect_minimal_culprits(example);
      continue;
    }
    for (const std::optional<Method> method : std::vector<std::optional<Method>>{
             {}, Method::shapes, Method::d_tree, Method::diagrams, Method::elimination}) {
      const Result result = counted(example, method);
      for (std::size_t answer = 0; answer < expected->size(); ++answer) {
        EXPECT_EQ(result.probabilities[answer].kind, Kind::exact);
        EXPECT_NEAR(result.probabilities[answer].value, (*expected)[answer], 1e-12 * (*expected)[answer])
            << "answer " << answer << ", method " << (method ? static_cast<int>(*method) : -1);
      }
    }
  }
}

}  // namespace
}  // namespace maybelog::count
