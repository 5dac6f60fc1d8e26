#include "tasks/learn/example_set.hpp"

#include <algorithm>

namespace maybelog::tasks {

std::uint32_t ExampleSet::add_atom(const Term& atom) {
  if (!atom.is_ground())
    fail(atom.location, "an example observes atoms without variables", "name each instance");
  const auto [entry, is_new] = positions_.try_emplace(instantiate(atom, {}, context_.symbols), atoms_.size());
  if (is_new) atoms_.push_back({entry->first, atom.location});
  return entry->second;
}

void ExampleSet::add(std::vector<std::uint32_t>& sightings, const Origin& origin) {
  if (sightings.empty()) return;
  std::ranges::sort(sightings);
  sightings.erase(std::unique(sightings.begin(), sightings.end()), sightings.end());
  std::uint64_t hash = 0;
  for (const std::uint32_t sighting : sightings) hash = mix_hash(hash, sighting);
  const std::uint32_t number = numbers_.find_or_add(
      hash, [&](std::uint32_t known) { return examples_[known].sightings == sightings; });
  if (number < examples_.size()) {
    ++examples_[number].repeats;
  } else {
    examples_.push_back({sightings});
    origins_.push_back(origin);
  }
  sightings.clear();
}

Place ExampleSet::place_of(const Origin& origin) {
  return origin.is_in_file ? origin.source->place_at(origin.offset)
                           : Place{origin.source->name(), origin.number};
}

}  // namespace maybelog::tasks
