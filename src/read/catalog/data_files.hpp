// From the paths that a user gives to the files behind them, each with its format and its predicate.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "read/catalog/edb_conf.hpp"

namespace maybelog::read {

enum class DataFormat {
  delimited,
  ntriples,
  turtle,
  sqlite,
  saved,
  any_text,    ///< The name does not say: one of the first three
  unreadable,  ///< A file in a folder that is plainly data, such as a workbook
};

struct DataFile {
  std::string path;
  DataFormat format = DataFormat::any_text;
  /// Without folders and extensions. Empty for standard input and the shell's pipes.
  std::string stem;
  /// Nothing for a pipe, which can be read only once.
  std::optional<std::size_t> bytes;
};

inline bool is_rdf(DataFormat format) {
  return format == DataFormat::ntriples || format == DataFormat::turtle;
}

bool path_exists(const std::string& path);
/// The file at `path`, or the data files in the folder at `path`, by name. Throws if there is none.
std::vector<DataFile> find_data_files(const std::string& path);
/// Tries VLog's extensions, beside the edb.conf at `conf_path` and then in the current folder.
DataFile find_edb_file(const EdbTable& table, const std::string& conf_path);

}  // namespace maybelog::read
