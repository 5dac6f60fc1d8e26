#include "oracle/draft.hpp"

#include "oracle/built_ins.hpp"
#include "oracle/text.hpp"

namespace maybelog::oracle {
namespace {

Term hundredths(std::size_t count) {
  return evaluate({"/", {integer(count), integer(100)}});
}

}  // namespace

Sort sort_of(const Term& value) {
  if (value.is_number()) return Sort::number;
  if (value.is_list()) return Sort::list;
  return value.args.empty() ? Sort::symbol : Sort::structure;
}

Term Draft::value(Sort sort) {
  if (sort == Sort::symbol) return {std::string(1, static_cast<char>('a' + random.below(symbol_count)))};
  if (sort == Sort::number) return integer(random.below(4));
  if (sort == Sort::structure) {
    if (random.percent(60)) return {"f", {value(Sort::symbol)}};
    return {"g", {value(Sort::symbol), value(Sort::number)}};
  }
  std::vector<Term> items(random.below(4));
  for (Term& item : items) item = value(Sort::symbol);
  return list_of(items);
}

Term Draft::probability() {
  if (random.percent(8)) return parse_term(random.pick({"0", "0.0", "1", "1.0", "1/3", "0.001", "0.999"}));
  // Equal probabilities invite a counter to mistake one coin for another.
  return hundredths(random.percent(25) ? 50 : random.between(5, 95));
}

std::vector<Term> Draft::shares(std::size_t count) {
  std::vector<Term> result;
  std::size_t rest = 100;
  for (; count > 0; --count) {
    const std::size_t share = count == 1 && random.percent(40) ? rest : 5 * random.below(rest / 8 + 1);
    result.push_back(hundredths(share));
    rest -= share;
  }
  return result;
}

std::size_t Draft::add_predicate(std::size_t level, std::size_t arity) {
  std::vector<Sort> sorts{Sort::symbol, Sort::symbol};
  if (features.numbers) sorts.insert(sorts.end(), 2, Sort::number);
  if (features.structures) sorts.push_back(Sort::structure);
  if (features.lists) sorts.push_back(Sort::list);
  Term form{(level == 0 ? "e" : "p") + std::to_string(predicates.size())};
  for (; arity > 0; --arity) form.args.push_back(value(random.pick(sorts)));
  predicates.push_back({form, {}, level, features.inputs && !form.args.empty() && random.percent(40)});
  return predicates.size() - 1;
}

Term Draft::another(const Term& atom) {
  Term result{atom.name};
  for (const Term& arg : atom.args) result.args.push_back(value(sort_of(arg)));
  return result;
}

void Draft::add_text(const std::string& text) {
  for (const Clause& clause : parse(text)) clauses.push_back(clause);
}

}  // namespace maybelog::oracle
