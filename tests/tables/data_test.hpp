// A scratch folder and a catalog, with tables shown as text.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include <gtest/gtest.h>

#include "read/catalog/catalog.hpp"

namespace maybelog::read {

class DataTest : public testing::Test {
 protected:
  DataTest();
  ~DataTest() override;

  /// Returns the file's path.
  std::string write(const std::string& name, std::string_view bytes) const;
  std::string path_of(const std::string& name) const { return (folder_ / name).string(); }

  /// Forgets all that was named and loaded.
  void start_again();
  const Table* load(const std::string& predicate, std::uint32_t arity, unsigned threads = 1);
  /// The rows as `0.5::t(a,b)`, parted by spaces; or `none` if there is no table; or the error.
  std::string rows(const std::string& predicate, std::uint32_t arity, unsigned threads = 1);
  /// The rows of `t` from a file with these bytes.
  std::string table(std::string_view bytes, std::uint32_t arity, Header header = Header::detect,
                    const std::string& name = "t.csv");
  std::string notes();

  Symbols symbols_;
  Notes notes_;
  Options options_;
  std::unique_ptr<Catalog> catalog_;
  Database database_;

 private:
  std::filesystem::path folder_;
};

testing::AssertionResult mentions(const std::string& text, std::string_view part);

}  // namespace maybelog::read
