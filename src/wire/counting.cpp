#include "wire/counting.hpp"

#include <algorithm>

#include "lineage/structure.hpp"

namespace maybelog::wire {
namespace {

constexpr std::string_view parcel_kind = "lineage";
constexpr std::string_view result_kind = "probabilities";
constexpr double rounding_allowance = 1e-9;

bool is_probability(double value) {
  return value >= 0 && value <= 1;
}

void check_coins(const Lineage& lineage, const Unpacker& message) {
  message.require(
      lineage.coin_count() <= Literal::max_index && lineage.choices.size() <= lineage.coin_count(),
      "it has more choices than coins, or too many coins");
  message.require(std::ranges::all_of(lineage.probabilities, is_probability),
                  "a probability is not between 0 and 1");
  std::vector<double> sums(lineage.choices.size());
  for (std::size_t coin = 0; coin < lineage.choices.size(); ++coin) {
    if (lineage.choices[coin] == ChoiceId::none) continue;
    const std::uint32_t choice = index_of(lineage.choices[coin]);
    message.require(choice < sums.size(), "a choice is out of range");
    sums[choice] += lineage.probabilities[coin];
    message.require(sums[choice] <= 1 + rounding_allowance, "a choice adds up to more than 1");
  }
}

void check_atoms(const Lineage& lineage, const Unpacker& message) {
  const FlatArray<std::uint32_t>& starts = lineage.starts;
  message.require(starts.size() >= 2 && lineage.atom_count() <= Literal::max_index && starts[1] == 0 &&
                      starts.back() == lineage.literals.size() && std::ranges::is_sorted(starts),
                  "its atoms do not divide its literals among them");
  for (const std::uint32_t end : starts)
    message.require(end == 0 || lineage.literals[end - 1].is_last(), "a derivation has no end");
}

void check_literals(std::span<const Literal> literals, const Lineage& lineage, const Unpacker& message) {
  const auto exists = [&](Literal literal) {
    return literal.is_coin() ? index_of(literal.coin()) < lineage.coin_count()
                             : index_of(literal.atom()) < lineage.atom_count();
  };
  message.require(std::ranges::all_of(literals, exists), "it names an atom or a coin that it lacks");
}

void check_negations(const Lineage& lineage, const Unpacker& message) {
  const std::vector<std::uint32_t> component = strong_components(atom_graph(lineage)).of_vertex;
  for (std::uint32_t atom = 0; atom < lineage.atom_count(); ++atom) {
    for (const Literal literal : lineage.literals_of(AtomId{atom})) {
      message.require(literal.is_coin() || !literal.is_negated() ||
                          component[index_of(literal.atom())] != component[atom],
                      "a cycle passes through a negation");
    }
  }
}

}  // namespace

std::string pack(const count::Question& question) {
  Packer message;
  message.put_array<double>(question.lineage.probabilities);
  message.put_array<ChoiceId>(question.lineage.choices);
  message.put_array<std::uint32_t>(question.lineage.starts);
  message.put_array<Literal>(question.lineage.literals);
  message.put_array(question.answers);
  message.put_array(question.evidence);
  return message.finish(parcel_kind);
}

Parcel unpack_parcel(std::string_view message) {
  Unpacker unpacker(message, parcel_kind);
  Parcel parcel;
  Lineage& lineage = parcel.lineage;
  lineage.probabilities = unpacker.get_array<double>();
  lineage.choices = unpacker.get_array<ChoiceId>();
  lineage.starts = unpacker.get_array<std::uint32_t>();
  lineage.literals = unpacker.get_array<Literal>();
  parcel.answers = unpacker.get_array<Literal>();
  parcel.evidence = unpacker.get_array<Literal>();
  unpacker.finish();
  check_coins(lineage, unpacker);
  check_atoms(lineage, unpacker);
  for (const auto* literals : {&lineage.literals, &parcel.answers, &parcel.evidence})
    check_literals(*literals, lineage, unpacker);
  check_negations(lineage, unpacker);
  return parcel;
}

std::string pack(const count::Result& result) {
  Packer message;
  put_probabilities(message, result.probabilities);
  message.put(result.stopped);
  put_counts(message, result.methods);
  return message.finish(result_kind);
}

count::Result unpack_result(std::string_view message) {
  Unpacker unpacker(message, result_kind);
  count::Result result{get_probabilities(unpacker), unpacker.get_up_to(Stop::interrupt),
                       get_counts(unpacker)};
  unpacker.finish();
  return result;
}

void put_probabilities(Packer& packer, std::span<const Probability> probabilities) {
  packer.put_size(probabilities.size());
  for (const Probability& probability : probabilities) {
    packer.put(probability.kind);
    packer.put(probability.value);
    if (probability.kind == Kind::exact) continue;
    packer.put(probability.lower);
    packer.put(probability.upper);
  }
}

FlatArray<Probability> get_probabilities(Unpacker& unpacker) {
  FlatArray<Probability> probabilities;
  for (std::size_t left = unpacker.get_size(); left > 0; --left) {
    const Kind kind = unpacker.get_up_to(Kind::estimate);
    const auto value = unpacker.get<double>();
    probabilities.push_back(kind == Kind::exact
                                ? Probability::exact(value)
                                : Probability{value, unpacker.get<double>(), unpacker.get<double>(), kind});
  }
  return probabilities;
}

void put_counts(Packer& packer, std::span<const Statistics::Count> counts) {
  packer.put_size(counts.size());
  for (const Statistics::Count& count : counts) {
    packer.put_text(count.name);
    packer.put(count.value);
  }
}

std::vector<Statistics::Count> get_counts(Unpacker& unpacker) {
  std::vector<Statistics::Count> counts(unpacker.get_size());
  for (Statistics::Count& count : counts)
    count = {std::string(unpacker.get_text()), unpacker.get<std::uint64_t>()};
  return counts;
}

}  // namespace maybelog::wire
