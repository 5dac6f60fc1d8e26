#include "program/comes_up.hpp"

#include <bit>

#include "program/arithmetic.hpp"

namespace maybelog {
namespace {

/// The probabilities come next, and then the variables.
enum TossArgument : std::uint8_t { world_at, choice_at, alternative_at, alternative_count_at, fixed_count };

/// The finaliser of SplitMix64: every bit of the result depends on every bit of both.
std::uint64_t scramble(std::uint64_t hash, std::uint64_t value) {
  std::uint64_t bits = (hash ^ value) + 0x9E3779B97F4A7C15U;
  bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
  return bits ^ bits >> 31;
}

/// By what the symbols spell, since their ids differ from run to run.
std::uint64_t scramble(std::uint64_t hash, std::vector<SymbolId> unseen, const Symbols& symbols) {
  while (!unseen.empty()) {
    const SymbolId symbol = unseen.back();
    unseen.pop_back();
    hash = scramble(hash, static_cast<std::uint64_t>(symbols.kind(symbol)));
    switch (symbols.kind(symbol)) {
      case SymbolKind::integer: hash = scramble(hash, symbols.integer_of(symbol)); break;
      case SymbolKind::real:
        hash = scramble(hash, std::bit_cast<std::uint64_t>(symbols.real_of(symbol)));
        break;
      case SymbolKind::text:
        hash = scramble(hash, symbols.text_of(symbol).size());
        for (const unsigned char byte : symbols.text_of(symbol)) hash = scramble(hash, byte);
        break;
      case SymbolKind::compound:
        hash = scramble(hash, symbols.arguments_of(symbol).size());
        unseen.push_back(symbols.functor_of(symbol));
        for (const SymbolId argument : symbols.arguments_of(symbol)) unseen.push_back(argument);
    }
  }
  return hash;
}

}  // namespace

std::vector<Term> toss_arguments(std::size_t choice, std::size_t alternative,
                                 std::span<const Term> probabilities, std::span<const VariableId> variables,
                                 Symbols& symbols) {
  std::vector<Term> arguments;
  for (const std::size_t number : {std::size_t{0}, choice, alternative, probabilities.size()})
    arguments.push_back(Term::constant(symbols.integer(static_cast<std::int64_t>(number))));
  arguments.insert(arguments.end(), probabilities.begin(), probabilities.end());
  for (const VariableId variable : variables)
    arguments.push_back(Term::of(variable, probabilities[0].location));
  return arguments;
}

bool comes_up(std::span<const Term> arguments, std::span<const SymbolId> values, const Symbols& symbols) {
  const auto number = [&](TossArgument at) -> std::uint64_t {
    return symbols.integer_of(arguments[at].symbol);
  };
  const std::vector<double> probabilities =
      evaluate_probabilities(arguments.subspan(fixed_count, number(alternative_count_at)), values, symbols);
  std::vector<SymbolId> grounding;
  for (const Term& term : arguments.subspan(fixed_count + probabilities.size()))
    grounding.push_back(term.is_variable() ? values[index_of(term.variable)] : term.symbol);
  const std::uint64_t hash =
      scramble(scramble(scramble(0, number(world_at)), number(choice_at)), std::move(grounding), symbols);
  double draw = static_cast<double>(hash >> 11) * 0x1p-53;
  for (std::size_t earlier = 0; earlier < number(alternative_at); ++earlier) draw -= probabilities[earlier];
  return draw >= 0 && draw < probabilities[number(alternative_at)];
}

}  // namespace maybelog
