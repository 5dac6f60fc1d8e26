#include "read/catalog/data_files.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "read/sqlite/sqlite.hpp"
#include "read/tables/cell.hpp"
#include "store/saved/saved_file.hpp"

namespace maybelog::read {
namespace {

namespace fs = std::filesystem;

struct Extension {
  std::string_view text;
  DataFormat format;
  const char* remedy = nullptr;
};

constexpr const char* save_as_csv = "save the table as CSV";
constexpr const char* convert_rdf = "convert it to N-Triples or Turtle";
constexpr std::array<Extension, 23> extensions{{
    {".csv", DataFormat::delimited},
    {".tsv", DataFormat::delimited},
    {".tab", DataFormat::delimited},
    {".facts", DataFormat::delimited},
    {".txt", DataFormat::any_text},
    {".dat", DataFormat::any_text},
    {".nt", DataFormat::ntriples},
    {".ttl", DataFormat::turtle},
    {".db", DataFormat::sqlite},
    {".sqlite", DataFormat::sqlite},
    {".sqlite3", DataFormat::sqlite},
    {".xlsx", DataFormat::unreadable, save_as_csv},
    {".xls", DataFormat::unreadable, save_as_csv},
    {".ods", DataFormat::unreadable, save_as_csv},
    {".parquet", DataFormat::unreadable, save_as_csv},
    {".json", DataFormat::unreadable, save_as_csv},
    {".jsonl", DataFormat::unreadable, save_as_csv},
    {".rdf", DataFormat::unreadable, convert_rdf},
    {".owl", DataFormat::unreadable, convert_rdf},
    {".jsonld", DataFormat::unreadable, convert_rdf},
    {".nq", DataFormat::unreadable, convert_rdf},
    {".trig", DataFormat::unreadable, convert_rdf},
    {".pl", DataFormat::unreadable, "it is a program: name it without --facts"},
}};

/// The last two cannot be read, and reading says so.
constexpr std::array<std::string_view, 5> compressions{".gz", ".zst", ".zstd", ".xz", ".bz2"};

fs::path uncompressed_name(const fs::path& path) {
  const std::string extension = lower_case(path.extension().string());
  const bool is_compressed =
      std::find(compressions.begin(), compressions.end(), extension) != compressions.end();
  return is_compressed ? path.stem() : path.filename();
}

const Extension* extension_of(const fs::path& path) {
  const std::string text = lower_case(uncompressed_name(path).extension().string());
  const auto* const entry = std::find_if(extensions.begin(), extensions.end(),
                                         [&](const Extension& known) { return known.text == text; });
  return entry != extensions.end() ? &*entry : nullptr;
}

DataFile describe(const fs::path& path, const Extension* extension) {
  DataFile file{path.string(), extension != nullptr ? extension->format : DataFormat::any_text};
  const bool is_nameless =
      file.path == "-" || file.path == "/dev/stdin" || path.parent_path().filename() == "fd";
  if (!is_nameless || extension != nullptr) file.stem = uncompressed_name(path).stem().string();
  std::error_code error;
  if (const std::uintmax_t bytes = fs::file_size(path, error); !error && file.path != "-") file.bytes = bytes;
  if (file.bytes && SavedFile::is_at(file.path)) {
    file.format = DataFormat::saved;
  } else if (file.format == DataFormat::sqlite || extension == nullptr) {
    file.format = file.bytes && is_sqlite_file(file.path) ? DataFormat::sqlite : DataFormat::any_text;
  }
  return file;
}

std::vector<DataFile> files_in_folder(const std::string& folder) {
  std::vector<DataFile> files;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    const Extension* extension = extension_of(entry->path());
    std::error_code ignored;  // A broken link is reported if its table is needed.
    if (entry->path().filename().string().starts_with('.') || entry->is_directory(ignored)) continue;
    DataFile file = describe(entry->path(), extension);
    if (extension != nullptr || file.format == DataFormat::saved) files.push_back(std::move(file));
  }
  if (error) throw InputError({folder}, "cannot read this folder: " + error.message());
  if (std::all_of(files.begin(), files.end(),
                  [](const DataFile& file) { return file.format == DataFormat::unreadable; })) {
    throw InputError(
        {folder}, "this folder holds no table",
        "tables end in .csv, .tsv, .txt, .nt, .ttl or .sqlite; folders within it are not searched");
  }
  std::sort(files.begin(), files.end(), [](const DataFile& a, const DataFile& b) { return a.path < b.path; });
  return files;
}

}  // namespace

bool path_exists(const std::string& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

std::vector<DataFile> find_data_files(const std::string& path) {
  if (path != "-") {
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (error) throw InputError({path}, "cannot read this file: " + error.message());
    if (fs::is_directory(status)) return files_in_folder(path);
  }
  const Extension* extension = extension_of(path);
  DataFile file = describe(path, extension);
  if (file.format == DataFormat::unreadable) {
    throw InputError({path}, "a " + std::string(extension->text) + " file cannot be read as data",
                     extension->remedy);
  }
  return {std::move(file)};
}

DataFile find_edb_file(const EdbTable& table, const std::string& conf_path) {
  for (const fs::path& folder : {fs::path(conf_path).parent_path(), fs::path()}) {
    for (const char* extension : {".csv", ".nt", ".tsv", ".ttl", ""}) {
      for (const char* compression : {"", ".gz", ".zst"}) {
        const fs::path path = folder / (table.path + extension + compression);
        std::error_code ignored;
        if (fs::is_regular_file(path, ignored)) return find_data_files(path.string())[0];
      }
    }
  }
  fail(table.location, "there is no file " + table.path + ".csv or " + table.path + ".nt",
       "param0 is a folder, beside this file or in the current folder, and param1 a file in it");
}

}  // namespace maybelog::read
