// From the paths that a user gives to the files behind them, each with its format and its predicate.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "read/catalog/edb_conf.hpp"
#include "read/formats/data_format.hpp"
#include "read/formats/foreign.hpp"

namespace maybelog::read {

struct DataFile {
  std::string path;
  DataFormat format = DataFormat::any_text;
  /// Without folders and extensions. Empty for standard input and the shell's pipes.
  std::string stem;
  /// Nothing for a pipe, which can be read only once.
  std::optional<std::size_t> bytes;
  /// The user named its folder, and may not have meant this file.
  bool is_in_folder = false;
};

/// What a folder holds that is not read.
struct SkippedFile {
  std::string path;
  std::string stem;
  ForeignFormat format;
  bool is_surely_data;
};

struct DataFiles {
  std::vector<DataFile> readable;
  std::vector<SkippedFile> skipped;
};

bool path_exists(const std::string& path);
bool is_same_file(const std::string& one, const std::string& other);
/// The file at `path`, or those in the folder at `path`, by name. Throws if none is readable.
DataFiles find_data_files(const std::string& path, bool reads_arrow = false);
/// Tries VLog's extensions, beside the edb.conf at `conf_path` and then in the current folder.
DataFile find_edb_file(const EdbTable& table, const std::string& conf_path);

}  // namespace maybelog::read
