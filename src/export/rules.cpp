// Rewritten rules in ProbLog's syntax. A predicate that a rewrite made bears the name of the one it serves,
// so here its role and a number tell it apart.
#include <map>

#include <fmt/core.h>

#include "export/exports.hpp"
#include "program/print.hpp"

namespace maybelog::exports {
namespace {

/// By `Aggregate::Fold`.
constexpr const char* fold_names[] = {"count", "sum", "avg", "max", "min", "bag", "set", "probability"};

std::vector<SymbolId> distinct_names(const RuleSet& rules, Symbols& symbols) {
  std::vector<std::string> prefixes;
  for (const Predicate& each : rules.predicates) {
    const bool is_part = each.role == Role::auxiliary;
    prefixes.emplace_back(each.role == Role::guard     ? "guard "
                          : each.role == Role::absence ? "no "
                          : is_part                    ? "part "
                                                       : "");
  }
  for (const Request& query : rules.queries) prefixes[index_of(query.predicate)] = "answer ";
  for (const Request& observed : rules.evidence) prefixes[index_of(observed.predicate)] = "observed ";
  std::vector<SymbolId> names;
  std::map<std::pair<std::string, std::uint32_t>, unsigned> uses;
  for (const Predicate& each : rules.predicates) {
    std::string name = prefixes[names.size()].append(symbols.text_of(each.signature.name));
    if (const unsigned use = ++uses[{name, each.signature.arity}]; use > 1) name += fmt::format(" {}", use);
    names.push_back(symbols.text(name));
  }
  return names;
}

}  // namespace

std::string to_text(const RuleSet& rules, Symbols& symbols) {
  const std::vector<SymbolId> names = distinct_names(rules, symbols);
  std::vector<std::string> variables;
  const auto text_of = [&](const Atom& atom) {
    const SymbolId name = atom.is_builtin() ? symbols.text(name_of(atom.builtin, atom.detail))
                                            : names[index_of(atom.predicate)];
    return (atom.negated ? "\\+" : "") + to_text(Term::compound(name, atom.arguments), variables, symbols);
  };
  std::string text;
  for (const Negation& negation : rules.negations) {
    const std::vector<Term> all = first_variables(rules[negation.negated].signature.arity);
    text += fmt::format("{} :- {}, \\+{}.\n", text_of({negation.absent, all}), text_of({negation.asked, all}),
                        text_of({negation.negated, all}));
  }
  const auto write = [&](const Rule& rule, const Term* probability) {
    if (probability != nullptr) text += to_text(*probability, variables, symbols) + "::";
    text += (rule.only_mentions ? "0::" : "") + text_of(rule.head);
    for (const Atom& atom : rule.body) text += (&atom == rule.body.data() ? " :- " : ", ") + text_of(atom);
    text += ".\n";
  };
  std::map<PredicateId, const Aggregate*> aggregates;
  for (const Aggregate& each : rules.aggregates) aggregates[each.partial] = aggregates[each.result] = &each;
  for (const Rule& rule : rules.rules) {
    variables = rule.clause != nullptr ? rule.clause->variable_names : std::vector<std::string>{};
    for (std::size_t i = 0; i < variables.size(); ++i)
      variables[i] += variables[i] == "_" ? std::to_string(i) : "";
    // One line says what the four rules of an aggregate's chain stand for.
    if (const auto found = aggregates.find(rule.head.predicate); found != aggregates.end()) {
      const Aggregate& aggregate = *found->second;
      if (rule.head.predicate == aggregate.result || rule.body.empty() ||
          rules[rule.body.back().predicate].role == Role::absence)
        continue;
      Atom head{aggregate.result, rule.head.arguments};
      head.arguments.push_back(Term::of(id_at<VariableId>(rule.variable_count())));
      text += fmt::format("{} :- aggregate_all({}({}), {}, _{}).\n", text_of(head),
                          fold_names[index_of(aggregate.fold)], to_text(aggregate.item, variables, symbols),
                          text_of(rule.body.back()), rule.variable_count());
      continue;
    }
    if (rule.ground.empty())
      write(rule,
            rule.toss ? &rules.choices[rule.toss->choice].probabilities[rule.toss->alternative] : nullptr);
    for (const GroundHeads& heads : rule.ground) {
      Rule filled{rule.head, rule.body};
      for (std::size_t at = 0; at < filled.body.size(); ++at)
        filled.body[at].arguments = heads.clause->conjuncts()[at].unnegated().call.arguments;
      for (const Head& head : std::span(heads.clause->heads).first(heads.end).subspan(heads.first)) {
        filled.head.arguments = head.atom.arguments;
        write(filled, head.probability ? &*head.probability : nullptr);
      }
    }
  }
  return text;
}

}  // namespace maybelog::exports
