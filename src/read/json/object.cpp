#include "read/json/object.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

namespace maybelog::read {
namespace {

using Json = nlohmann::json;

/// Takes the parser's events, so that no document is built. Each returns whether to go on.
class MemberCollector final : public Json::json_sax_t {
 public:
  explicit MemberCollector(std::vector<JsonMember>& members) : members_(members) {}

  bool null() override { return take(""); }
  bool boolean(bool value) override { return take(value ? "true" : "false"); }
  bool number_integer(std::int64_t value) override { return take(std::to_string(value)); }
  bool number_unsigned(std::uint64_t value) override { return take(std::to_string(value)); }
  bool string(std::string& text) override { return take(text); }
  bool binary(Json::binary_t& /*bytes*/) override { return false; }
  // An integer beyond 64 bits comes here too. The spelling has the locale's decimal mark.
  bool number_float(double /*value*/, const std::string& spelling) override {
    std::string text = spelling;
    std::ranges::replace(text, ',', '.');
    return take(text);
  }

  bool key(std::string& key) override {
    if (depth_ == 1) members_.push_back({key});
    return true;
  }
  bool start_object(std::size_t /*size*/) override { return descend(); }
  bool start_array(std::size_t /*size*/) override { return depth_ > 0 && descend(); }
  bool end_object() override { return --depth_, true; }
  bool end_array() override { return --depth_, true; }

  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const Json::exception& error) override {
    std::string_view cause = error.what();  // It starts with a code and a place, and may end with the token.
    const std::size_t dash = cause.find(" - ");
    cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find("] ") + 2);
    cause = cause.substr(0, std::min(cause.find("; last read"), cause.find(" parsing '")));
    fault = {"this is not JSON: " + std::string(cause), position - 1};
    return false;
  }

  JsonFault fault{"this line is not a JSON object"};

 private:
  bool take(std::string_view text) {
    if (depth_ == 1) members_.back().text = text;
    return depth_ > 0;
  }

  bool descend() {
    if (depth_++ == 1) members_.back().is_nested = true;
    return true;
  }

  std::vector<JsonMember>& members_;
  std::size_t depth_ = 0;
};

}  // namespace

std::optional<JsonFault> read_json_object(std::string_view line, std::vector<JsonMember>& members) {
  members.clear();
  MemberCollector collector(members);
  if (Json::sax_parse(line.begin(), line.end(), &collector)) return std::nullopt;
  return std::move(collector.fault);
}

}  // namespace maybelog::read
