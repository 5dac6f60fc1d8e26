#include "programs/case.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <stdexcept>

#include <fmt/core.h>

namespace maybelog::programs {
namespace {

void apply(const std::string& keyword, const std::string& rest, Case& result) {
  if (keyword == "answer") {
    const std::size_t space = rest.rfind(' ');
    result.answers[rest.substr(0, space)] = std::stod(rest.substr(space));
  } else if (keyword == "error") {
    result.errors.push_back(rest);
  } else if (keyword == "tolerate") {
    result.tolerated_error = rest;
  } else if (keyword == "note") {
    result.notes.push_back(rest);
  } else if (keyword == "depth") {
    result.depth = std::stoul(rest);
  } else if (keyword == "all") {
    result.all = true;
  } else if (keyword == "facts") {
    result.facts.push_back(std::filesystem::path(result.path).replace_filename(rest));
  } else if (keyword == "explodes") {
    result.explodes = true;
  } else {
    throw std::runtime_error(fmt::format("{}: unknown keyword '{}'", result.path, keyword));
  }
}

}  // namespace

Case read_case(const std::string& path) {
  Case result{.path = std::filesystem::path(MAYBELOG_SOURCE_DIR) / path};
  std::ifstream file(result.path);
  for (std::string line; std::getline(file, line);) {
    // An error message quotes the program, and must not find what it should say quoted there.
    const bool is_expectation = line.starts_with("%% ");
    result.text += is_expectation ? "\n" : line + '\n';
    if (!is_expectation) continue;
    const std::size_t space = std::min(line.find(' ', 3), line.size());
    apply(line.substr(3, space - 3), line.substr(std::min(space + 1, line.size())), result);
  }
  if (result.answers.empty() && result.errors.empty()) throw std::runtime_error(path + " expects nothing");
  return result;
}

std::string print(const Case& solved) {
  std::string text = solved.text + '\n';
  if (solved.depth) text += fmt::format("%% depth {}\n", *solved.depth);
  for (const auto& [atom, probability] : solved.answers) {
    text += fmt::format("%% answer {} {:.12g}\n", atom, probability);
  }
  for (const std::string& error : solved.errors) text += fmt::format("%% error {}\n", error);
  if (solved.tolerated_error) text += fmt::format("%% tolerate {}\n", *solved.tolerated_error);
  return text;
}

std::vector<std::string> corpus_paths() {
  const std::filesystem::path root = MAYBELOG_SOURCE_DIR;
  std::vector<std::string> paths;
  for (const char* folder : {"tests/corpus", "examples"}) {
    for (const auto& entry : std::filesystem::directory_iterator(root / folder)) {
      if (entry.path().extension() == ".pl") paths.push_back(entry.path().lexically_relative(root));
    }
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

}  // namespace maybelog::programs
