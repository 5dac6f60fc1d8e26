// The most probable world, samples, decisions and networks, on programs that can be worked out by hand.
#include <cmath>
#include <map>
#include <sstream>

#include <gtest/gtest.h>

#include "maybelog/maybelog.hpp"

namespace maybelog {
namespace {

using Texts = std::vector<std::string>;

template <typename Result>
std::string written(const Result& result, Format format) {
  std::ostringstream stream;
  result.write(stream, format);
  return stream.str();
}

template <typename Ask>
std::string cause_of(const Ask& ask) {
  try {
    ask();
  } catch (const InputError& error) {
    return std::to_string(error.place().line) + ": " + error.cause();
  }
  return "no fault";
}

std::map<std::string, double> shares_in(const Samples& samples) {
  std::map<std::string, double> shares;
  for (const std::vector<std::uint32_t>& world : samples.worlds) {
    for (const std::uint32_t position : world)
      shares[samples.atoms[position]] += 1 / static_cast<double>(samples.worlds.size());
  }
  return shares;
}

const char* const delivery = R"(
  0.4::route(sea); 0.6::route(land).
  0.34::by(rail); 0.33::by(lorry); 0.33::by(van) :- route(land).
  by(ship) :- route(sea).
  sent :- by(_).
  evidence(sent).)";

TEST(Mpe, DiffersFromMap) {
  Program program(delivery);
  EXPECT_EQ(written(program.mpe("route(_)"), Format::text),
            "route(sea):\ttrue\nroute(land):\tfalse\n% log probability: -0.91629073\n");
  const Optimum summed = program.map("route(_)");
  EXPECT_EQ(summed.true_atoms, Texts{"route(land)"});
  EXPECT_NEAR(summed.log_probability.value(), std::log(0.6), 1e-12);
}

TEST(Mpe, WithoutAQueryListsTheCoinsThatCameUp) {
  const Optimum best = Program(
                           "0.2::a; 0.3::b; 0.5::c. n(1). 0.9::d(N) :- n(N), \\+a. 0.9::d(2) :- a. 0.9::far. "
                           "e :- d(_). evidence(e).")
                           .mpe();
  EXPECT_EQ(best.true_atoms, (Texts{"c", "d(1)"}));
  EXPECT_NEAR(best.log_probability.value(), std::log(0.45), 1e-12);
}

TEST(Mpe, CountsTheCoinsOfTheRulesAsWritten) {
  const Optimum best = Program("0.8::a. 0.7::b. b :- a. c :- a, b. d. 0.6::d :- c. evidence(d).").mpe();
  EXPECT_NEAR(best.log_probability.value(), std::log(0.8 * 0.7 * 0.6), 1e-12);
}

TEST(Sample, WithoutAQueryListsTheCoinsThatCameUp) {
  const auto shares =
      shares_in(Program("0.2::a; 0.6::b. 0.5::c; 0.25::d :- \\+a. evidence(c,false).").sample(20'000));
  EXPECT_FALSE(shares.contains("c"));
  EXPECT_NEAR(shares.at("a"), 0.2 / 0.6, 0.02);
  EXPECT_NEAR(shares.at("b"), 0.3 / 0.6, 0.02);
  EXPECT_NEAR(shares.at("d"), 0.2 / 0.6, 0.02);
}

TEST(Sample, TossesUntilHeads) {
  for (const char* text : {"0.5::heads(N). first(N,N) :- heads(N). first(N,M) :- \\+heads(N), K is N+1, "
                           "first(K,M). at(M) :- first(1,M).",
                           "0.5::side(N,heads); 0.5::side(N,tails) :- toss(N). toss(1). toss(M) :- "
                           "side(N,tails), M is N+1. at(N) :- side(N,heads).",
                           "0.5::more(L). run(L,L) :- \\+more(L). run(L,R) :- more(L), run([t|L],R). at(N) "
                           ":- run([h],R), length(R,N)."}) {
    Program program(text);
    const Samples samples = program.sample(2000, "at(_)", {.threads = 1});
    for (const std::vector<std::uint32_t>& world : samples.worlds) ASSERT_EQ(world.size(), 1);
    EXPECT_EQ(samples.atoms[2], "at(3)");
    EXPECT_NEAR(shares_in(samples).at("at(1)"), 0.5, 0.05);
    EXPECT_NEAR(shares_in(samples).at("at(3)"), 0.125, 0.035);
    EXPECT_EQ(program.sample(2000, "at(_)", {.threads = 3}).worlds, samples.worlds);
    EXPECT_NE(program.sample(100, "at(_)", {.seed = 1}).worlds, program.sample(100, "at(_)").worlds);
  }
}

TEST(Sample, WritesEachFormat) {
  const Samples samples = Program("a(1,2). 0::b. query(a(_,_)). query(b).").sample(2);
  EXPECT_EQ(written(samples, Format::text), "a(1,2).\n---\na(1,2).\n---\n");
  EXPECT_EQ(written(samples, Format::csv), "\"a(1,2)\",b\ntrue,false\ntrue,false\n");
  EXPECT_EQ(written(samples, Format::jsonl), "{\"true\":[\"a(1,2)\"]}\n{\"true\":[\"a(1,2)\"]}\n");
}

TEST(Decide, TakesDecisionsAndUtilitiesInEveryForm) {
  const struct {
    const char* text;
    double utility;
    Texts taken;
  } cases[] = {
      {"?::a. ? :: b. utility(a,2). utility(b,-1). utility(\\+b,0.5).", 2.5, {"a"}},
      {"decision(a). decision(p(1)). utility(a,-2). utility(not(p(1)),-1).", 0, {"p(1)"}},
      {"decision(p(X)) :- between(1,3,X). utility(p(X),U) :- between(1,3,X), U is X-2.", 1, {"p(3)"}},
      {"option(p(1)). option(q). decision(D) :- option(D). utility(D,1+1) :- option(D).", 4, {"q", "p(1)"}},
      {"?::a; ?::b; ?::c. utility(a,-3). utility(b,-1). utility(c,-2).", -1, {"b"}},
      {"r(s,1). r(s,2). ?::p(S,x); ?::p(S,y) :- r(S,_). utility(p(s,x),1). utility(p(s,y),2).",
       2,
       {"p(s,y)"}},
      {"?::a. 0.25::b. utility(a,10) :- b. utility(a,-2).", 0.5, {"a"}},
      {"?::a. n(1). n(2). 0.5::w(X) :- a, n(X). utility(w(_),3).", 3, {"a"}},
      {"?::a. 0.1::b. c :- a, b. utility(c,10). utility(a,-2). evidence(b).", 8, {"a"}},
  };
  for (const auto& [text, utility, taken] : cases) {
    const Optimum best = Program(text).decide();
    EXPECT_NEAR(best.utility.value(), utility, 1e-12) << text;
    EXPECT_EQ(best.true_atoms, taken) << text;
  }
}

TEST(Decide, WritesEachFormat) {
  const Optimum best = Program("?::a. ?::b. utility(a,2). utility(b,-1).").decide();
  EXPECT_EQ(written(best, Format::jsonl), "{\"kind\":\"exact\",\"utility\":2,\"true\":[\"a\"]}\n");
  EXPECT_EQ(written(best, Format::csv),
            "atom,value,utility,upper,kind\na,true,2,2,exact\nb,false,2,2,exact\n");
}

TEST(Tasks, RefuseFaultsAtTheirPlace) {
  const auto decide = [](const char* text) { return cause_of([&] { Program(text).decide(); }); };
  EXPECT_EQ(decide("?::a.\nutility(b,1)."), "2: b/0 has no facts and no rules");
  EXPECT_EQ(decide("?::a.\nutility(3,1)."), "2: expected an atom, such as p(a), and not 3");
  EXPECT_TRUE(decide("?::a.\nutility(a,much).").starts_with("2: "));
  EXPECT_EQ(decide("?::a; 0.5::b."), "1: the alternatives of this choice are of different kinds");
  EXPECT_TRUE(cause_of([] {
                Program("0.5::a.\nevidence(a). evidence(\\+a).").mpe();
              }).starts_with("2: this evidence"));
  for (const char* text : {"t(_)::a.", "?::a.", "nn(net,[])::a."})
    EXPECT_NE(cause_of([&] { Program(text).query("a"); }).find(std::string("`") + text[0]),
              std::string::npos);
  for (const char* text : {"nn(net,[X],Y)::e(X,Y).", "nn(net,[X],Y,[])::d(X,Y).",
                           "nn(net,[X],y,[0])::d(X,y).", "nn(net,[Z])::d(X)."})
    EXPECT_TRUE(cause_of([&] { Program{text}; }).starts_with("1: ")) << text;
}

TEST(Networks, GiveACircuitAnInputForEachInstanceAndValue) {
  Program program(R"(nn(net,[X],Y,[0,1,2])::digit(X,Y).
                     nn(ink,[X])::legible(X).
                     0.5::lucky.
                     addition(X,Y,Z) :- digit(X,A), digit(Y,B), legible(X), lucky, Z is A+B.)");
  const Circuit circuit = program.compile("addition(b,a,1)", {"lucky"});
  EXPECT_EQ(circuit.inputs(), (Texts{"lucky", "digit(a,0)", "digit(a,1)", "digit(a,2)", "digit(b,0)",
                                     "digit(b,1)", "digit(b,2)", "legible(b)"}));
  EXPECT_NEAR(circuit.evaluate(std::vector{1.0, 0.2, 0.3, 0.5, 0.6, 0.1, 0.3, 0.9})[0],
              0.9 * (0.2 * 0.1 + 0.3 * 0.6), 1e-12);
  for (const Texts& names : {Texts{}, Texts{"digit"}, Texts{"net"}})
    EXPECT_EQ(program.compile("addition(a,a,_)", names).inputs().size(), 4);
  EXPECT_THROW(program.compile("lucky", {}), UsageError);
}

}  // namespace
}  // namespace maybelog
