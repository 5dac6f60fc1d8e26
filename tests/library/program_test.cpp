// The parts of the public interface that hold memory or threads, here so that the sanitizers see them.
#include <algorithm>
#include <array>
#include <thread>

#include <gtest/gtest.h>

#include "maybelog/arrow.hpp"
#include "maybelog/maybelog.hpp"

namespace maybelog {
namespace {

TEST(Answers, AreAStandardRange) {
  const Answers answers = Program("0.2::a(1). 0.7::a(2). 0.4::a(3).").query("a(X)");
  EXPECT_EQ(std::vector<Answer>(answers.begin(), answers.end()).size(), 3U);
  EXPECT_EQ(std::ranges::max(answers, {}, &Answer::probability).atom, "a(2)");
}

TEST(Circuit, TakesNoCertainRowForAnInput) {
  for (const Collapse collapse : {Collapse::none, Collapse::node, Collapse::fact}) {
    Program program("0.5::e(1). e(2). q :- e(1), e(2).");
    const Circuit circuit = program.compile("q", {"e"}, {.depth = 1, .collapse = collapse});
    EXPECT_EQ(circuit.evaluate(std::array{0.25}), std::vector{0.25});
  }
}

TEST(Branch, KeepsItsChoicesApartFromThoseOfItsBase) {
  Program base("both :- a(1), b(2).");
  Program branch = base.branch("0.5::b(1); 0.5::b(2).");
  base.add_rows("a", {{1}, {2}}, {0.5, 0.5}, 0);
  EXPECT_EQ(branch.query("both")[0].probability, 0.25);
  EXPECT_EQ(branch.branch("0.5::a(1); 0.5::a(3).").query("both")[0].probability, 0.375);
  EXPECT_THROW(base.query("both"), InputError);
}

TEST(Branch, OutlivesItsBaseAndNestsToALimit) {
  Program program("0.5::a.");
  for (int depth = 0; depth < 100; ++depth) program = program.branch();
  EXPECT_EQ(program.query("a")[0].probability, 0.5);
  EXPECT_THROW(program.branch(), UsageError);
}

TEST(Branch, ServesAThreadWhileOthersReadTheSameFiles) {
  Program base("q(X) :- mine(X), supplies(_,_).");
  base.add_facts(MAYBELOG_SOURCE_DIR "/examples/supply_chain");
  std::array<std::string, 4> found;
  {
    std::vector<std::jthread> threads;
    for (std::size_t index = 0; index < found.size(); ++index) {
      threads.emplace_back([&, index] {
        found[index] = base.branch("mine(t" + std::to_string(index) + ").").query("q(X)")[0].atom;
      });
    }
  }
  EXPECT_EQ(found, (std::array<std::string, 4>{"q(t0)", "q(t1)", "q(t2)", "q(t3)"}));
}

TEST(Arrow, AnswersComeBackAsFacts) {
  constexpr std::int64_t size = 70'000;
  std::vector<std::vector<Value>> rows;
  for (std::int64_t row = 0; row < size; ++row)
    rows.push_back({row, "name" + std::to_string(row % 999), 0.5});
  ArrowArrayStream stream;
  {
    Program source;
    source.add_rows("t", rows, std::vector(size, 0.25));
    source.query("t(A,B,C)").write(stream);
  }
  Program program;
  program.add_table("u", stream, {{"arg1", "arg2", "arg3"}, "probability"}, {.threads = 3});
  stream.release(&stream);
  const Answers answers = program.query("u(A,B,C)");
  ASSERT_EQ(answers.size(), size);
  for (std::int64_t row = 0; row < size; row += 997) {
    EXPECT_EQ(answers[row].args, rows[row]);
    EXPECT_EQ(answers[row].probability, 0.25);
  }
  EXPECT_THROW(program.add_table("u", stream), UsageError);
}

TEST(PublicCircuit, AllCoinsOfARuleShareItsInput) {
  const Circuit circuit =
      Program("0.5::up(X) :- between(1,3,X). all :- up(1), up(2), up(3).").compile("all", {"up"});
  EXPECT_EQ(circuit.evaluate(std::array{0.25, 1.0}), (std::vector{1.0 / 64, 1.0}));
  EXPECT_EQ(circuit.gradient(std::array{0.25, 1.0}, std::array{1.0, 2.0}), (std::vector{3.0 / 16, 6.0}));
  EXPECT_THROW(circuit.gradient(std::array{0.25}, {}), UsageError);
  EXPECT_THROW(circuit.evaluate(std::array{0.25}, {.timeout = 0}), LimitError);
}

}  // namespace
}  // namespace maybelog
