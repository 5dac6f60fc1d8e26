#include "programs/saved_facts.hpp"

#include <filesystem>

#include <unistd.h>

#include "engine/run.hpp"
#include "write/saved/database_writer.hpp"

namespace maybelog::programs {

void move_to_saved_database(Engine& engine, Facts& facts, const Options& options) {
  within_limits(engine, options, [&](Context& context) {
    const rewrite::Definitions definitions(engine.inputs({}).clauses, context.symbols);
    const std::vector<Signature> needed = definitions.needed(options.all, context.symbols);
    const Tables tables = engine.facts().load(needed, context);
    const std::string path =
        std::filesystem::temp_directory_path() / ("maybelog-test-" + std::to_string(getpid()));
    write::DatabaseWriter writer(path, 1 << 20, context.budget);
    Database kept;
    std::size_t count = 0;
    for (const Signature signature : tables.database.signatures()) {
      const Table& table = *tables.database.find(signature);
      const auto is_compound = [&](SymbolId cell) {
        return context.symbols.kind(cell) == SymbolKind::compound;
      };
      // Only program text has compounds and choices across tables.
      const bool stays = table.has_choices() || std::ranges::any_of(table.cells(), is_compound) ||
                         std::ranges::count(needed, signature) == 0;
      const bool is_parted = ++count % 3 == 0;
      Table saved(signature.arity);
      Table& in_memory = kept.table(signature);
      table.for_each_origin([&](Row row, Origin origin) {
        (stays || (is_parted && 2 * row < table.size()) ? in_memory : saved)
            .add(table.row(row), table.probability(row), origin, table.choice(row));
      });
      if (saved.size() > 0)
        read::copy_rows(context.symbols.text_of(signature.name), saved, context.symbols, writer.sink(),
                        context.budget);
    }
    writer.finish(0);
    facts.add(std::move(kept), tables.choice_count);
    facts.catalog().add_facts(path, Header::detect);
    std::filesystem::remove(path);
  });
}

}  // namespace maybelog::programs
