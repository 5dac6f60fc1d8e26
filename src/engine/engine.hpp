// What stands behind `Program`: the inputs gathered so far, and the way from them to answers.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "count/count.hpp"
#include "maybelog/answers.hpp"
#include "maybelog/options.hpp"
#include "program/clause.hpp"
#include "read/catalog.hpp"
#include "store/table.hpp"

namespace maybelog {

class Engine {
 public:
  void add_text(std::string_view text, std::string_view name);
  void add_file(const std::string& path);
  void add_anyburl(const std::string& path);
  void add_query(std::string_view query);
  read::Catalog& catalog() { return catalog_; }
  Notes& notes() { return notes_; }

  /// Answers `query` alone if there is one, and otherwise the program's own queries.
  Answers answer(std::optional<std::string_view> query, const Options& options,
                 std::optional<count::Method> forced_method = {});

 private:
  std::shared_ptr<Symbols> symbols_ = std::make_shared<Symbols>();
  Notes notes_;
  Script script_;
  Database database_;
  read::Catalog catalog_;
};

}  // namespace maybelog
