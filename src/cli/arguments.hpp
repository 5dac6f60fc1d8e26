// The command line. Its options come in groups, so that every subcommand can take the same ones.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "maybelog/answers.hpp"
#include "maybelog/explanation.hpp"
#include "maybelog/options.hpp"

namespace maybelog::cli {

/// What makes up the program.
struct Inputs {
  std::vector<std::string> files;
  std::vector<std::string> facts;
  std::vector<std::string> triples;
  std::vector<std::string> anyburl;
  std::vector<std::string> edb;
  std::vector<std::string> queries;
  Header header = Header::detect;
};

enum class Command { answer, explain, export_as, mpe, map, sample, decide, learn, save };

struct Arguments {
  Command command = Command::answer;
  Inputs inputs;
  Options options;
  Format format = Format::text;
  std::optional<std::string> only;  ///< A query in place of the program's own
  Detail detail;
  Explanation::Format explanation_format = Explanation::Format::text;
  std::optional<Export> export_format;
  std::size_t world_count = 1;
  std::vector<std::string> examples;
  std::string output_path;  ///< Empty for standard output
  bool shows_statistics = false;
  /// The text to print instead of running: the help or the version.
  std::optional<std::string> reply;
};

/// Throws `UsageError`.
Arguments parse_arguments(int count, const char* const* words);

}  // namespace maybelog::cli
