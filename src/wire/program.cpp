// Terms and goals are walked by recursion: the readers keep both within `max_nesting`.
#include "wire/program.hpp"

#include <unordered_map>

namespace maybelog::wire {
namespace {

class ClausePacker {
 public:
  explicit ClausePacker(SymbolPacker& packer) : packer_(packer) {}

  template <typename List>
  void put_all(const List& list) {
    packer_.put_size(list.size());
    for (const auto& element : list) put(element);
  }

 private:
  /// A source follows the first location in it.
  void put(Location location) {
    const auto [entry, is_new] = sources_.try_emplace(location.source, sources_.size());
    packer_.put(entry->second);
    packer_.put(std::uint64_t{location.offset});
    if (!is_new) return;
    packer_.put_text(location.source->name());
    packer_.put_text(location.source->text());
  }

  void put(const std::string& text) { packer_.put_text(text); }

  void put(const Term& term) {
    packer_.put(term.kind);
    term.is_variable() ? packer_.put(term.variable) : packer_.put_symbol(term.symbol);
    put_all(term.arguments);
    put(term.location);
  }

  void put(const Goal& goal) {
    packer_.put(goal.kind);
    if (goal.kind == Goal::Kind::call) put(goal.call);
    put_all(goal.parts);
    put(goal.location);
  }

  void put(const Head& head) {
    put(head.atom);
    packer_.put(head.probability.has_value());
    if (head.probability) put(*head.probability);
    packer_.put(head.negated);
  }

  void put(const Clause* clause) {
    put_all(clause->heads);
    put(clause->body);
    put_all(clause->variable_names);
    put(clause->location);
    packer_.put(clause->has_one_coin);
    packer_.put(clause->allows_unknown);
  }

  SymbolPacker& packer_;
  std::unordered_map<const Source*, std::uint32_t> sources_{{nullptr, 0}};
};

class ClauseUnpacker {
 public:
  ClauseUnpacker(SymbolUnpacker& unpacker, Script& script) : unpacker_(unpacker), script_(script) {}

  template <typename Element>
  void get_all(std::vector<Element>& list) {
    for (std::size_t left = unpacker_.get_size(); left > 0; --left) get(list.emplace_back());
  }

 private:
  void get(Location& location) {
    const std::uint32_t number = unpacker_.get_up_to(static_cast<std::uint32_t>(sources_.size()));
    location.offset = unpacker_.get<std::uint64_t>();
    if (number == sources_.size()) {
      const std::string name(unpacker_.get_text());
      sources_.push_back(&script_.add_source(name, std::string(unpacker_.get_text())));
    }
    location.source = sources_[number];
  }

  void get(std::string& text) { text = unpacker_.get_text(); }

  void get(Term& term) {
    term.kind = unpacker_.get_up_to(Term::Kind::compound);
    if (term.is_variable()) {
      term.variable = unpacker_.get<VariableId>();
    } else {
      term.symbol = unpacker_.get_symbol();
    }
    get_all(term.arguments);
    get(term.location);
  }

  void get(Goal& goal) {
    goal.kind = unpacker_.get_up_to(Goal::Kind::negation);
    if (goal.kind == Goal::Kind::call) get(goal.call);
    get_all(goal.parts);
    get(goal.location);
  }

  void get(Head& head) {
    get(head.atom);
    if (unpacker_.get_flag()) get(head.probability.emplace());
    head.negated = unpacker_.get_flag();
  }

  void get(Clause& clause) {
    get_all(clause.heads);
    get(clause.body);
    get_all(clause.variable_names);
    get(clause.location);
    clause.has_one_coin = unpacker_.get_flag();
    clause.allows_unknown = unpacker_.get_flag();
  }

  SymbolUnpacker& unpacker_;
  Script& script_;
  std::vector<const Source*> sources_{nullptr};
};

/// What a row has besides its cells, as bits.
enum Extra : std::uint8_t { has_coin = 1, has_choice = 2, has_origin = 4 };

/// Where a row is from, unless it says otherwise.
Origin after(Origin origin) {
  return {origin.file, origin.line == 0 ? 0 : origin.line + 1};
}

void put_rows(SymbolPacker& packer, const Table& table) {
  packer.put_size(table.size());
  Origin expected;
  table.for_each_origin([&](Row row, Origin origin) {
    const bool is_elsewhere = row == 0 || origin.file != expected.file || origin.line != expected.line;
    const std::uint8_t extras = (table.probability(row) != no_coin ? has_coin : 0) |
                                (table.choice(row) != no_choice ? has_choice : 0) |
                                (is_elsewhere ? has_origin : 0);
    packer.put(extras);
    for (const SymbolId cell : table.row(row)) packer.put_symbol(cell);
    if ((extras & has_coin) != 0) packer.put(table.probability(row));
    if ((extras & has_choice) != 0) packer.put(table.choice(row));
    if (is_elsewhere) {
      packer.put_symbol(origin.file);
      packer.put(origin.line);
    }
    expected = after(origin);
  });
}

void get_rows(SymbolUnpacker& unpacker, Table& table) {
  std::vector<SymbolId> cells(table.arity());
  Origin origin;
  for (std::size_t left = unpacker.get_size(); left > 0; --left) {
    const auto extras = unpacker.get<std::uint8_t>();
    for (SymbolId& cell : cells) cell = unpacker.get_symbol();
    const double probability = (extras & has_coin) != 0 ? unpacker.get<double>() : no_coin;
    const std::uint32_t choice = (extras & has_choice) != 0 ? unpacker.get<std::uint32_t>() : no_choice;
    origin = (extras & has_origin) != 0 ? Origin{unpacker.get_symbol(), unpacker.get<std::uint32_t>()}
                                        : after(origin);
    table.add(cells, probability, origin, choice);
  }
}

}  // namespace

void put_clauses(SymbolPacker& packer, std::span<const Clause* const> clauses) {
  ClausePacker(packer).put_all(clauses);
}

void get_clauses(SymbolUnpacker& unpacker, Script& script) {
  ClauseUnpacker(unpacker, script).get_all(script.clauses);
}

void put_tables(SymbolPacker& packer, const Database& database) {
  packer.put_size(database.signatures().size());
  for (const Signature signature : database.signatures()) {
    packer.put_signature(signature);
    put_rows(packer, *database.find(signature));
  }
}

Database get_tables(SymbolUnpacker& unpacker) {
  Database database;
  for (std::size_t left = unpacker.get_size(); left > 0; --left)
    get_rows(unpacker, database.table(unpacker.get_signature()));
  return database;
}

}  // namespace maybelog::wire
