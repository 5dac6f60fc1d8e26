#include "read/catalog/data_files.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "read/sqlite/sqlite.hpp"
#include "read/tables/cell.hpp"
#include "read/tables/headings.hpp"
#include "store/saved/saved_file.hpp"

namespace maybelog::read {
namespace {

namespace fs = std::filesystem;

// Each list has a space on both sides of each word.
constexpr std::pair<std::string_view, DataFormat> data_extensions[] = {
    {" .csv .tsv .tab ", DataFormat::delimited},
    {" .facts ", DataFormat::souffle},
    {" .jsonl .ndjson ", DataFormat::json_lines},
    {" .nt ", DataFormat::ntriples},
    {" .nq ", DataFormat::nquads},
    {" .ttl ", DataFormat::turtle},
    {" .trig ", DataFormat::trig},
    {" .txt .dat ", DataFormat::any_text},
    {" .db .sqlite .sqlite3 ", DataFormat::sqlite},
    {" .parquet .pq .feather .arrow .ipc ", DataFormat::arrow},
};
/// The last three cannot be read, and reading says so.
constexpr std::string_view compressions = " .gz .zst .zstd .xz .bz2 .lz4 ";
/// What often lies beside data, and is none.
constexpr std::string_view other_extensions =
    " .pl .dlog .dl .scl .conf .py .r .sh .sql .ipynb .md .rst .pdf .png .svg .log .crc .db-wal .db-shm ";
constexpr std::string_view other_names = " readme license licence makefile _success ";

fs::path uncompressed_name(const fs::path& path) {
  return is_among(path.extension().string(), compressions) ? path.stem() : path.filename();
}

std::string final_extension(const fs::path& path) {
  return lower_case(uncompressed_name(path).extension().string());
}

std::optional<DataFormat> format_by_name(const fs::path& path) {
  const std::string extension = final_extension(path);
  for (const auto& [extensions, format] : data_extensions) {
    if (is_among(extension, extensions)) return format;
  }
  return std::nullopt;
}

DataFile describe(const fs::path& path) {
  const std::optional<DataFormat> format = format_by_name(path);
  DataFile file{path.string(), format.value_or(DataFormat::any_text)};
  const bool is_nameless =
      file.path == "-" || file.path == "/dev/stdin" || path.parent_path().filename() == "fd";
  if (!is_nameless || format) file.stem = uncompressed_name(path).stem().string();
  std::error_code error;
  if (const std::uintmax_t bytes = fs::file_size(path, error); !error && file.path != "-") file.bytes = bytes;
  if (file.bytes && SavedFile::is_at(file.path)) {
    file.format = DataFormat::saved;
  } else if (format == DataFormat::sqlite || !format) {
    file.format = file.bytes && is_sqlite_file(file.path) ? DataFormat::sqlite : DataFormat::any_text;
  } else if (format == DataFormat::arrow && !file.bytes) {
    file.format = DataFormat::any_text;
  }
  if (!format && final_extension(path) == ".json") file.format = DataFormat::json_lines;
  return file;
}

/// A file with the name of a table is opened only when it is needed, and then tells what is wrong with it.
std::optional<ForeignFormat> foreign_format_of(const DataFile& file, bool reads_arrow) {
  if (file.format == DataFormat::arrow && reads_arrow) return std::nullopt;
  if (file.format != DataFormat::any_text && file.format != DataFormat::arrow) return std::nullopt;
  if (const std::optional<ForeignFormat> format = foreign_by_extension(final_extension(file.path)))
    return format;
  if (!file.bytes || format_by_name(file.path) == DataFormat::any_text) return std::nullopt;
  std::string start(magic_bytes, '\0');
  start.resize(std::ifstream(file.path, std::ios::binary).read(start.data(), magic_bytes).gcount());
  return foreign_by_magic(start);
}

bool holds_data_file(const fs::path& folder) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    if (format_by_name(entry->path())) return true;
  }
  return false;
}

void sort_entry(const fs::directory_entry& entry, bool reads_arrow, DataFiles& files) {
  const fs::path& path = entry.path();
  const std::string name = path.filename().string();
  if (name.starts_with('.') || is_among(name, other_names) ||
      is_among(final_extension(path), other_extensions))
    return;
  const auto skip = [&](ForeignFormat format, bool is_surely_data) {
    files.skipped.push_back({path.string(), name.substr(0, name.find('.')), format, is_surely_data});
  };
  std::error_code ignored;  // A broken link is reported if its table is needed.
  if (entry.is_directory(ignored))
    return skip({"a folder within a folder", "give it to --facts too"}, holds_data_file(path));

  DataFile file = describe(path);
  file.is_in_folder = true;
  if (const std::optional<ForeignFormat> format = foreign_format_of(file, reads_arrow))
    return skip(*format, true);
  if (format_by_name(path) || file.format == DataFormat::saved)
    return files.readable.push_back(std::move(file));
  skip({"not named as a table is", "if it is one, give the file itself to --facts"},
       file.format != DataFormat::any_text);
}

DataFiles files_in_folder(const std::string& folder, bool reads_arrow) {
  DataFiles files;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error))
    sort_entry(*entry, reads_arrow, files);
  if (error) throw InputError({folder}, "cannot read this folder: " + error.message());
  std::ranges::sort(files.readable, {}, &DataFile::path);
  std::ranges::sort(files.skipped, {}, &SkippedFile::path);
  if (!files.readable.empty()) return files;

  const auto data = std::ranges::find_if(files.skipped, &SkippedFile::is_surely_data);
  throw InputError(
      {folder}, "this folder holds no table that can be read",
      data != files.skipped.end()
          ? data->path + " is " + std::string(data->format.name) + "; " + std::string(data->format.remedy)
          : "tables end in .csv, .tsv, .txt, .facts, .jsonl, .nt, .ttl or .sqlite");
}

}  // namespace

bool path_exists(const std::string& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

bool is_same_file(const std::string& one, const std::string& other) {
  std::error_code ignored;
  return fs::equivalent(one == "-" ? "/dev/stdin" : one, other, ignored);
}

DataFiles find_data_files(const std::string& path, bool reads_arrow) {
  if (path != "-") {
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (error) throw InputError({path}, "cannot read this file: " + error.message());
    if (fs::is_directory(status)) return files_in_folder(path, reads_arrow);
  }
  DataFile file = describe(path);
  if (const std::optional<ForeignFormat> format = foreign_format_of(file, reads_arrow))
    format->refuse({path});
  return {{std::move(file)}};
}

DataFile find_edb_file(const EdbTable& table, const std::string& conf_path) {
  for (const fs::path& folder : {fs::path(conf_path).parent_path(), fs::path()}) {
    for (const char* extension : {".csv", ".nt", ".tsv", ".ttl", ""}) {
      for (const char* compression : {"", ".gz", ".zst"}) {
        const fs::path path = folder / (table.path + extension + compression);
        std::error_code ignored;
        if (fs::is_regular_file(path, ignored)) return find_data_files(path.string()).readable[0];
      }
    }
  }
  fail(table.location, "there is no file " + table.path + ".csv or " + table.path + ".nt",
       "param0 is a folder, beside this file or in the current folder, and param1 a file in it");
}

}  // namespace maybelog::read
