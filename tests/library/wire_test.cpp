// What one process sends, another must read as the same thing, or refuse.
#include <array>
#include <cmath>
#include <functional>

#include <gtest/gtest.h>

#include "engine/internals.hpp"
#include "wire/counting.hpp"
#include "wire/parcels.hpp"

namespace maybelog::wire {
namespace {

/// Two answers: `x ; y, not z` with `x` and `y` of one choice, and the negation of that.
Parcel example() {
  Parcel parcel;
  Lineage& lineage = parcel.lineage;
  const Literal x(lineage.add_coin(0.25, ChoiceId{0}));
  const Literal y(lineage.add_coin(0.5, ChoiceId{0}));
  const Literal z(lineage.add_coin(0.5));
  lineage.add_derivation(std::array{x});
  lineage.add_derivation(std::array{y, !z});
  const Literal atom(lineage.end_atom());
  parcel.answers.append(std::array{atom, !atom});
  return parcel;
}

std::string message_of(const Parcel& parcel) {
  return pack(count::Question{parcel.lineage, parcel.answers, parcel.evidence});
}

std::string fault_in(std::string_view message) {
  try {
    unpack_parcel(message);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

TEST(Wire, AParcelIsCountedElsewhere) {
  const ParcelCounter counter(message_of(example()));
  EXPECT_EQ(unpack_result(counter.count(std::array{1U}, 1, {})).probabilities[0].value, 0.5);
  EXPECT_THROW(counter.count(std::array{2U}, 1, {}), Error);
}

TEST(Wire, AnyCutOrChangedByteIsRefused) {
  const std::string message = message_of(example());
  for (std::size_t position = 0; position < message.size(); ++position) {
    std::string changed = message;
    changed[position] ^= 4;
    EXPECT_NE(fault_in(changed), "") << position;
    EXPECT_NE(fault_in(message.substr(0, position)), "") << position;
  }
}

TEST(Wire, AnotherVersionIsNamed) {
  std::string message = message_of(example());
  message.replace(message.find(version()), version().size(), "0.0.1");
  EXPECT_NE(fault_in(message).find("sent by maybelog 0.0.1"), std::string::npos);
}

TEST(Wire, LineageThatBreaksAPromiseIsRefused) {
  const Literal own_negation = (!Literal(AtomId{1})).marked_last(true);
  const std::vector<std::pair<const char*, std::function<void(Parcel&)>>> faults{
      {"between 0 and 1", [](Parcel& it) { it.lineage.probabilities[2] = std::nan(""); }},
      {"more than 1", [](Parcel& it) { it.lineage.probabilities[0] = 0.75; }},
      {"choice is out of range", [](Parcel& it) { it.lineage.choices[0] = ChoiceId{9}; }},
      {"more choices", [](Parcel& it) { it.lineage.choices.resize(4, ChoiceId::none); }},
      {"divide", [](Parcel& it) { it.lineage.starts.clear(); }},
      {"divide", [](Parcel& it) { it.lineage.starts.back() = 7; }},
      {"no end", [](Parcel& it) { it.lineage.literals.back() = Literal(CoinId{0}); }},
      {"lacks", [](Parcel& it) { it.lineage.literals[1] = Literal(CoinId{3}); }},
      {"lacks", [](Parcel& it) { it.evidence.push_back(Literal(AtomId{2})); }},
      {"cycle", [&](Parcel& it) { it.lineage.literals[0] = own_negation; }},
  };
  for (const auto& [cause, spoil] : faults) {
    Parcel parcel = example();
    spoil(parcel);
    EXPECT_NE(fault_in(message_of(parcel)).find(cause), std::string::npos) << cause;
  }
}

TEST(Wire, ConnectedAnswersShareAParcelAndItsEvidence) {
  Parcel whole = example();
  whole.answers.push_back(Literal(whole.lineage.add_coin(0.125)));
  whole.evidence.append(std::array{!Literal(CoinId{0}), Literal(whole.lineage.add_coin(0.5))});
  Budget budget;
  const Shipment shipment = cut_into_parcels({whole.lineage, whole.answers, whole.evidence}, 3, budget);
  ASSERT_EQ(shipment.answers, (std::vector<std::vector<std::uint32_t>>{{0, 1}, {2}}));
  EXPECT_EQ(shipment.batches.size(), 3);
  EXPECT_EQ(unpack_parcel(shipment.parcels[1]).lineage.coin_count(), 1);
  const std::string result = ParcelCounter(shipment.parcels[0]).count(std::array{0U}, 1, {});
  EXPECT_DOUBLE_EQ(unpack_result(result).probabilities[0].value, 1.0 / 3);
}

TEST(Wire, AProgramAndItsAnswersSurviveTheJourney) {
  std::string list = "[-1";
  for (int element = 0; element < 20'000; ++element) list += "," + std::to_string(element);
  Program program("0.2::c(f(a,1.5)); 0.7::c(" + list + "]). c(5000000000). 0.5::q(X) :- c(X), \\+ (d ; e).");
  Program branch = program.branch(":- unknown(fail). 0.5::d. query(q(_)).");
  const Answers here = branch.answer();
  Program copy = Internals::unpack_program(Internals::pack(branch, {}, {}, {}));
  const Answers there = Internals::unpack_answers(Internals::pack(copy.answer()));
  ASSERT_EQ(there.size(), 3);
  for (std::size_t index = 0; index < here.size(); ++index) {
    EXPECT_EQ(there[index].atom, here[index].atom);
    EXPECT_EQ(there[index].probability, here[index].probability);
  }
}

}  // namespace
}  // namespace maybelog::wire
