// VLog's edb.conf: numbered groups of settings, such as `EDB0_predname=TE`, a group to a table.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/source.hpp"

namespace maybelog::read {

struct EdbTable {
  std::string predicate;
  std::string path;   ///< As written, and so usually without its extension
  Location location;  ///< Of the file's name
  std::optional<char> delimiter;
};

/// Opens no file. Refuses, by name, any back end but files.
std::vector<EdbTable> read_edb_conf(const Source& source);

}  // namespace maybelog::read
