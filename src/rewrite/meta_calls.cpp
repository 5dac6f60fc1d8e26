#include "rewrite/meta_calls.hpp"

#include <algorithm>
#include <iterator>

namespace maybelog::rewrite {

std::optional<MetaPredicate> find_meta_predicate(std::string_view name, std::size_t arity) {
  using enum MetaPredicate::Kind;
  if (arity == 0) return std::nullopt;
  const auto rest = static_cast<std::uint32_t>(arity - 1);
  if (name == "call") return {{call, 0b1, rest}};
  if (arity == 1 && (name == "\\+" || name == "not")) return {{control, 0b1}};
  if (arity == 2 && (name == "," || name == ";")) return {{control, 0b11}};
  if (arity == 2 && name == "forall") return {{forall, 0b11}};
  if (arity == 3 && (name == "findall" || name == "all" || name == "all_or_none" || name == "aggregate_all"))
    return {{aggregate, 0b10}};
  if (arity == 5 && name == "aggregate") return {{aggregate, 0b1000}};
  if ((arity == 2 || arity == 3) && name == "subquery") return {{subquery, 0b1}};
  if (arity >= 2 && arity <= 5 && name == "maplist") return {{library, 0b1, rest}};
  if (arity >= 4 && arity <= 7 && (name == "foldl" || name == "scanl")) return {{library, 0b1, rest}};
  if (arity == 3 && (name == "include" || name == "exclude")) return {{library, 0b1, 1}};
  if (arity == 3 && name == "convlist") return {{library, 0b1, 2}};
  if (arity == 3 && name == "foldl_noinit") return {{library, 0b1, 3}};
  if ((arity == 4 || arity == 5) && name == "partition") return {{library, 0b1, rest - 2}};
  return std::nullopt;
}

bool is_written_out(const Term& term, const Symbols& symbols) {
  return !term.is_variable() && symbols.kind(term.symbol) == SymbolKind::text;
}

Goal goal_of(const Term& term, Symbols& symbols) {
  Goal goal{Goal::Kind::call, {}, {}, term.location};
  if (!is_written_out(term, symbols)) {
    goal.call = Term::compound(symbols.text("call"), {term}, term.location);
    return goal;
  }
  const std::string_view name = symbols.text_of(term.symbol);
  const auto meta = find_meta_predicate(name, term.arguments.size());
  if (!meta || meta->kind != MetaPredicate::Kind::control) {
    goal.call = term;
    return goal;
  }
  goal.kind = name == ","   ? Goal::Kind::conjunction
              : name == ";" ? Goal::Kind::disjunction
                            : Goal::Kind::negation;
  for (const Term& argument : term.arguments) {
    Goal part = goal_of(argument, symbols);
    if (part.kind == goal.kind && goal.kind != Goal::Kind::negation) {
      std::ranges::move(part.parts, std::back_inserter(goal.parts));
    } else {
      goal.parts.push_back(std::move(part));
    }
  }
  return goal;
}

}  // namespace maybelog::rewrite
