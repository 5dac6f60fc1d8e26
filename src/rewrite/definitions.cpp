#include "rewrite/definitions.hpp"

#include <algorithm>
#include <unordered_set>

#include "rewrite/meta_calls.hpp"

namespace maybelog::rewrite {
namespace {

template <typename Visit>
void for_each_call(const Goal& goal, const Visit& visit) {
  if (goal.kind == Goal::Kind::call) visit(goal.call);
  for (const Goal& part : goal.parts) for_each_call(part, visit);
}

bool mentions_ordered_list(const Term& term, const Symbols& symbols) {
  if (!term.is_compound()) return false;
  const std::string_view name = symbols.text_of(term.symbol);
  return name == "findall" || name == "all" || name == "all_or_none" || name == "bag" ||
         std::ranges::any_of(term.arguments,
                             [&](const Term& part) { return mentions_ordered_list(part, symbols); });
}

}  // namespace

Purpose purpose_of(Signature signature, const Symbols& symbols) {
  const std::string_view name = symbols.text_of(signature.name);
  if (name == "query" && signature.arity == 1) return Purpose::query;
  if (name == "evidence" && (signature.arity == 1 || signature.arity == 2)) return Purpose::evidence;
  return Purpose::definition;
}

Purpose purpose_of(const Clause& clause, const Symbols& symbols) {
  for (const Head& head : clause.heads) {
    if (&head != clause.heads.data() && signature_of(head.atom) == signature_of(clause.heads[0].atom))
      continue;
    const Purpose purpose = purpose_of(signature_of(head.atom), symbols);
    if (purpose == Purpose::definition) continue;
    if (head.probability || head.negated) {
      fail(head.atom.location, "a query or an observation cannot have a probability or be negated",
           "to negate what it is about, write query(\\+a) or evidence(a,false)");
    }
    return purpose;
  }
  return Purpose::definition;
}

Subject subject_of(const Clause& clause, const Symbols& symbols) {
  const auto is_negation = [&](const Term& term) {
    if (term.arguments.size() != 1) return false;
    return symbols.text_of(term.symbol) == "\\+" || symbols.text_of(term.symbol) == "not";
  };
  const Term* atom = &clause.heads[0].atom.arguments[0];
  bool negated = false;
  for (; is_negation(*atom); atom = &atom->arguments[0]) negated = !negated;
  if (atom->is_variable() && clause.has_body()) return {*atom, negated};
  if (atom->is_variable()) {
    fail(atom->location, "a variable cannot stand for an atom here, since nothing gives it a value",
         "name the predicate, as in query(p(X)).");
  }
  if (symbols.kind(atom->symbol) != SymbolKind::text)
    fail(atom->location, "expected an atom, such as p(a,X)");
  const std::string_view name = symbols.text_of(atom->symbol);
  if (atom->arguments.size() == 2 && (name == "," || name == ";")) {
    fail(atom->location, "expected one atom", "give the combination a name, as in both :- a, b.");
  }
  return {*atom, negated};
}

Definitions::Definitions(std::span<const Clause* const> clauses, const Symbols& symbols) {
  // Clauses of one predicate tend to stand together, so its entry is kept at hand.
  std::pair<const Signature, std::vector<Definition>>* entry = nullptr;
  const auto look_at = [&](const Term& term) {
    makes_ordered_lists_ |= mentions_ordered_list(term, symbols);
  };
  for (const Clause* clause : clauses) {
    for_each_call(clause->body, look_at);
    if (!clause->variable_names.empty()) look_at(clause->heads[0].atom);
    if (purpose_of(*clause, symbols) != Purpose::definition) {
      requests_.push_back(clause);
      continue;
    }
    for (std::uint32_t alternative = 0; alternative < clause->heads.size(); ++alternative) {
      const Signature signature = signature_of(clause->heads[alternative].atom);
      if (entry == nullptr || entry->first != signature) entry = &*definitions_.try_emplace(signature).first;
      if (entry->second.empty()) defined_.push_back(signature);
      entry->second.push_back({clause, alternative});
    }
  }
}

std::span<const Definition> Definitions::of(Signature signature) const {
  const auto entry = definitions_.find(signature);
  if (entry == definitions_.end()) return {};
  return entry->second;
}

std::vector<Signature> Definitions::needed(bool all, const Symbols& symbols) const {
  std::vector<Signature> needed;
  std::unordered_set<Signature, SignatureHash> seen;
  const auto need = [&](Signature signature) {
    if (seen.insert(signature).second) needed.push_back(signature);
  };
  bool calls_anything = false;
  const auto follow = [&](const auto& self, const Term& goal, std::uint32_t added) -> void {
    if (!is_written_out(goal, symbols)) {
      if (!std::exchange(calls_anything, true)) std::ranges::for_each(defined_, need);
      return;
    }
    const Signature signature{goal.symbol, signature_of(goal).arity + added};
    need(signature);
    const auto meta = find_meta_predicate(symbols.text_of(signature.name), signature.arity);
    if (!meta || !of(signature).empty()) return;
    for (std::size_t at = 0; at < signature.arity; ++at) {
      const bool is_condition = meta->kind == MetaPredicate::Kind::subquery && at == 2;
      const bool is_known = at < goal.arguments.size() && !is_condition;
      if (meta->takes_goal_at(at) || is_condition)
        self(self, is_known ? goal.arguments[at] : Term::of({}), meta->added);
    }
  };
  const auto follow_call = [&](const Term& goal) { follow(follow, goal, 0); };
  for (const Clause* request : requests_) {
    follow_call(subject_of(*request, symbols).atom);
    for_each_call(request->body, follow_call);
  }
  if (all) std::ranges::for_each(defined_, need);
  for (std::size_t next = 0; next < needed.size(); ++next) {
    const Clause* last = nullptr;
    for (const Definition& definition : of(needed[next])) {
      if (std::exchange(last, definition.clause) != definition.clause) for_each_call(last->body, follow_call);
    }
  }
  return needed;
}

}  // namespace maybelog::rewrite
