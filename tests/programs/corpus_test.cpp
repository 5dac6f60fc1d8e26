// Every program in tests/corpus and examples, under every configuration.
#include <algorithm>

#include <gtest/gtest.h>

#include "programs/case.hpp"
#include "programs/trial.hpp"

namespace maybelog::programs {
namespace {

class Corpus : public testing::TestWithParam<std::string> {
 protected:
  /// Stops at the first fault, since most would show in every configuration.
  static void expect_answers(const std::vector<Configuration>& configurations) {
    const Case tried = read_case(GetParam());
    for (const Configuration& configuration : configurations) {
      if (const std::optional<Fault> fault = check_on_any_threads(tried, configuration)) {
        FAIL() << GetParam() << ' ' << configuration.describe() << '\n'
               << fault->kind << ": " << fault->detail;
      }
    }
  }
};

TEST_P(Corpus, HoldsHoweverItIsReasoned) {
  expect_answers(ways_to_reason());
}

TEST_P(Corpus, HoldsHoweverItIsCounted) {
  expect_answers(ways_to_count());
}

std::string name_of(const testing::TestParamInfo<std::string>& info) {
  std::string name = info.param.substr(0, info.param.rfind('.'));
  std::replace(name.begin(), name.end(), '/', '_');
  return name;
}

INSTANTIATE_TEST_SUITE_P(Files, Corpus, testing::ValuesIn(corpus_paths()), name_of);

}  // namespace
}  // namespace maybelog::programs
