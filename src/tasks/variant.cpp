#include "tasks/variant.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "engine/coins.hpp"
#include "rewrite/definitions.hpp"

namespace maybelog::tasks {

Signature signature_of(SymbolId atom, const Symbols& symbols) {
  if (symbols.kind(atom) != SymbolKind::compound) return {atom, 0};
  return {symbols.functor_of(atom), static_cast<std::uint32_t>(symbols.arguments_of(atom).size())};
}

Clause clause_of(std::vector<Head> heads, Goal body, std::size_t variable_count) {
  const Location location = heads[0].atom.location;
  return {std::move(heads), std::move(body), std::vector<std::string>(variable_count, "_"), location};
}

Variant::Variant(Engine& engine, const Options& options)
    : engine_(engine), options_(checked(options)), facts_(&engine.facts()) {
  Inputs inputs = engine.inputs({});
  clauses_ = std::move(inputs.clauses);
  allows_unknown_ = inputs.allows_unknown;
  options_.all = false;
  options_.collapse = Collapse::fact;
}

void Variant::drop_queries() {
  std::erase_if(clauses_, [&](const Clause* clause) {
    return rewrite::purpose_of(*clause, symbols()) == rewrite::Purpose::query;
  });
}

const Clause& Variant::add(Clause clause) {
  return *clauses_.emplace_back(&own_.emplace_back(std::move(clause)));
}

const Clause& Variant::replace(std::size_t position, Clause clause) {
  return *(clauses_[position] = &own_.emplace_back(std::move(clause)));
}

void Variant::ask(Term atom, Goal body, bool allows_unknown) {
  const std::size_t arity = atom.arguments.size();
  const Location location = atom.location;
  Clause query = clause_of({{Term::compound(symbols().text("query"), {std::move(atom)}, location)}},
                           std::move(body), arity);
  query.allows_unknown = allows_unknown;
  add(std::move(query));
}

void Variant::ask(std::span<const Mention> atoms) {
  for (Listing& listing : list(atoms)) ask(std::move(listing.pattern), std::move(listing.goal));
}

std::vector<Variant::Listing> Variant::list(std::span<const Mention> atoms) {
  std::vector<Listing> listings;
  Database rows;
  std::unordered_map<Signature, Table*, SignatureHash> tables;
  std::unordered_set<SymbolId> listed;
  for (const auto [atom, location] : atoms) {
    if (!listed.insert(atom).second) continue;
    const Signature signature = signature_of(atom, symbols());
    Table*& table = tables[signature];
    if (table == nullptr) {
      const SymbolId name = new_name(signature.name);
      table = &rows.table({name, signature.arity});
      const std::vector<Term> variables = first_variables(signature.arity, location);
      listings.push_back({Term::compound(signature.name, variables, location),
                          {Goal::Kind::call, Term::compound(name, variables, location), {}, location}});
    }
    table->add(signature.arity > 0 ? symbols().arguments_of(atom) : Tuple(), no_coin, {signature.name});
  }
  facts_.add(std::move(rows), 0);
  return listings;
}

SymbolId Variant::new_name(SymbolId after) {
  return symbols().text(fmt::format("{} (list {})", symbols().text_of(after), ++names_));
}

Location Variant::locate(Origin origin) const {
  for (const Source* source : engine_.texts()) {
    if (source->name() != engine_.symbols().text_of(origin.file)) continue;
    std::size_t offset = 0;
    for (std::uint32_t line = 1; line < origin.line; ++line) offset = source->text().find('\n', offset) + 1;
    return {source, offset};
  }
  return {};
}

Inputs Variant::inputs() {
  return {clauses_, allows_unknown_, facts_, engine_.shared_symbols(), engine_.notes()};
}

Options Variant::options() const {
  Options options = options_;
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
  if (options.timeout) options.timeout = std::max(*options.timeout - spent.count(), 0.0);
  return options;
}

AnswerLiterals::AnswerLiterals(const GroundQueries& queries, Symbols& symbols) {
  for (const write::AnswerGroup& group : queries.table.groups) {
    for (std::size_t row = 0; row < group.size; ++row)
      literals_.emplace(atom_symbol(group.signature.name, group.arguments(row), symbols),
                        queries.answers[group.first + row]);
  }
}

}  // namespace maybelog::tasks
