#include "read/catalog/edb_conf.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "read/tables/cell.hpp"

namespace maybelog::read {
namespace {

struct Setting {
  std::string value;
  Location location;
};

struct Group {
  const Setting& require(const std::string& key, std::string_view meaning) const {
    const auto entry = settings.find(key);
    if (entry != settings.end() && !entry->second.value.empty()) return entry->second;
    fail(location, fmt::format("{} has no {}", name, key),
         fmt::format("add the line {}_{}={}", name, key, meaning));
  }

  std::string name;
  Location location;
  std::map<std::string, Setting> settings;
};

class ConfReader {
 public:
  explicit ConfReader(const Source& source) : source_(source) {}

  std::vector<Group> read() {
    for (std::string_view rest = source_.text(); !rest.empty();) {
      const std::size_t end = std::min(rest.find('\n'), rest.size() - 1) + 1;
      const std::string_view line = trimmed(rest.substr(0, rest.find('\n')));
      if (!line.empty() && line[0] != '#' && !line.starts_with("//")) add_setting(line);
      rest.remove_prefix(end);
    }
    return std::move(groups_);
  }

 private:
  Location location_of(std::string_view text) const {
    return {&source_, static_cast<std::size_t>(text.data() - source_.text().data())};
  }

  void add_setting(std::string_view line) {
    const std::size_t equals = line.find('=');
    const std::size_t underscore = line.find_first_not_of("0123456789", 3);
    if (!line.starts_with("EDB") || equals == std::string_view::npos || underscore == 3 ||
        line[underscore] != '_') {
      fail(location_of(line), "this is not a setting", "a setting looks like EDB0_predname=TE");
    }
    const std::string name(line.substr(0, underscore));
    const std::string key(trimmed(line.substr(underscore + 1, equals - underscore - 1)));
    if (key != "predname" && key != "type" && !key.starts_with("param")) {
      fail(location_of(line.substr(underscore + 1)), "unknown setting " + in_quotes(key),
           "a table has predname, type, param0, param1 and param2");
    }
    const auto [index, is_new] = indexes_.try_emplace(name, groups_.size());
    if (is_new) groups_.push_back({name, location_of(line)});
    const std::string_view value = trimmed(line.substr(equals + 1));
    if (!groups_[index->second]
             .settings.try_emplace(key, Setting{std::string(value), location_of(value)})
             .second) {
      fail(location_of(line), fmt::format("{}_{} is set twice", name, key),
           "give each table a number of its own");
    }
  }

  const Source& source_;
  std::vector<Group> groups_;
  std::map<std::string, std::size_t> indexes_;
};

std::optional<char> delimiter_of(const Group& group) {
  const auto setting = group.settings.find("param2");
  if (setting == group.settings.end() || setting->second.value.empty()) return std::nullopt;
  const std::string& value = setting->second.value;
  if (value == "t" || value == "\\t" || value == "tab") return '\t';
  if (value.size() > 1 || value == "\"")
    fail(setting->second.location, "param2 is the separator, and so one character", "a tab is written t");
  return value[0];
}

EdbTable table_of(const Group& group) {
  const Setting& type = group.require("type", "INMEMORY");
  if (lower_case(type.value) != "inmemory" && lower_case(type.value) != "csv") {
    fail(type.location, fmt::format("VLog's back end {} is not supported", in_quotes(type.value)),
         "export the data as CSV or N-Triples, and use the type INMEMORY");
  }
  const auto folder = group.settings.find("param0");
  const Setting& file = group.require("param1", "FILE");
  const bool has_folder = folder != group.settings.end() && !folder->second.value.empty();
  return {group.require("predname", "PREDICATE").value,
          has_folder ? folder->second.value + '/' + file.value : file.value, file.location,
          delimiter_of(group)};
}

}  // namespace

std::vector<EdbTable> read_edb_conf(const Source& source) {
  std::vector<EdbTable> tables;
  for (const Group& group : ConfReader(source).read()) tables.push_back(table_of(group));
  if (tables.empty()) {
    throw InputError({source.name()}, "this file names no table", "a setting looks like EDB0_predname=TE");
  }
  return tables;
}

}  // namespace maybelog::read
