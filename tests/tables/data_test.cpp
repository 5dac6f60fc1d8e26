#include "tables/data_test.hpp"

#include <cstdlib>
#include <fstream>

#include <fmt/core.h>

#include "program/print.hpp"

namespace maybelog::read {

DataTest::DataTest() {
  std::string pattern = (std::filesystem::temp_directory_path() / "maybelog-XXXXXX").string();
  folder_ = mkdtemp(pattern.data());
  start_again();
}

DataTest::~DataTest() {
  std::filesystem::remove_all(folder_);
}

std::string DataTest::write(const std::string& name, std::string_view bytes) const {
  std::filesystem::create_directories((folder_ / name).parent_path());
  std::ofstream(folder_ / name, std::ios::binary) << bytes;
  return path_of(name);
}

void DataTest::start_again() {
  catalog_ = std::make_unique<Catalog>();
  database_ = {};
  notes_.take();
}

const Table* DataTest::load(const std::string& predicate, std::uint32_t arity, unsigned threads) {
  Budget budget(options_);
  Workers workers(threads);
  Context context{symbols_, notes_, budget, workers};
  const Signature signature{symbols_.text(predicate), arity};
  catalog_->load({&signature, 1}, database_, context);
  return database_.find(signature);
}

std::string DataTest::rows(const std::string& predicate, std::uint32_t arity, unsigned threads) {
  const Table* loaded = nullptr;
  try {
    loaded = load(predicate, arity, threads);
  } catch (const InputError& error) {
    return error.what();
  }
  if (loaded == nullptr) return "none";
  std::string text;
  for (Row row = 0; row < loaded->size(); ++row) {
    if (row > 0) text += ' ';
    if (loaded->probability(row) != no_coin) text += fmt::format("{}::", loaded->probability(row));
    print_atom(text, symbols_.text(predicate), loaded->row(row), symbols_);
  }
  return text;
}

std::string DataTest::table(std::string_view bytes, std::uint32_t arity, Header header,
                            const std::string& name) {
  start_again();
  catalog_->add_facts("t=" + write(name, bytes), header);
  return rows("t", arity);
}

std::string DataTest::notes() {
  std::string text;
  for (const std::string& note : notes_.take()) text += note + '\n';
  return text;
}

testing::AssertionResult mentions(const std::string& text, std::string_view part) {
  if (text.find(part) != std::string::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "expected \"" << part << "\" in:\n" << text;
}

}  // namespace maybelog::read
