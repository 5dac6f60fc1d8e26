// Examples from any source, each kept once with how often it came.
#pragma once

#include <unordered_map>

#include "base/key_numbers.hpp"
#include "count/circuit/likelihood.hpp"
#include "maybelog/tasks.hpp"
#include "tasks/variant.hpp"

namespace maybelog::tasks {

class ExampleSet {
 public:
  /// Where an example first stood. Files count lines, and other tables rows.
  struct Origin {
    const Source* source;
    std::size_t offset;
    std::size_t number;  ///< Within its source, from 1
    bool is_in_file;
  };

  explicit ExampleSet(Context& context) : context_(context), numbers_(context.budget) {}

  Context& context() { return context_; }
  /// The set keeps it for the sake of locations.
  const Source& add_source(std::string name, std::string text) {
    return sources_.add_source(std::move(name), std::move(text));
  }

  /// The atom's position among `atoms()`. Throws `InputError` unless it is ground.
  std::uint32_t add_atom(const Term& atom);
  /// Takes the sightings, which may come in any order, and leaves none.
  void add(std::vector<std::uint32_t>& sightings, const Origin& origin);

  const std::vector<Mention>& atoms() const { return atoms_; }
  const std::vector<count::Example>& examples() const { return examples_; }
  const Origin& origin(std::size_t example) const { return origins_[example]; }
  static Place place_of(const Origin& origin);

 private:
  Context& context_;
  Script sources_;
  std::vector<Mention> atoms_;
  std::unordered_map<SymbolId, std::uint32_t> positions_;
  KeyNumbers numbers_;
  std::vector<count::Example> examples_;
  std::vector<Origin> origins_;
};

/// In read_examples.cpp. Throws `InputError` at a fault in a source, and `Stopped` at a limit.
void read_examples(const Examples& sources, ExampleSet& set);

}  // namespace maybelog::tasks
