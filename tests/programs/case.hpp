// A program together with what the engine must make of it, and the text file that holds both.
//
// In the file, lines that start with `%%` say how to run the program and what to expect:
//
//     %% answer ATOM P    The atom is listed with this probability. Any other atom listed has probability 0.
//     %% error TEXT       The program is refused, and the message contains the text
//     %% tolerate TEXT    The program may be refused instead, with a message that contains the text
//     %% note TEXT        A note or a warning contains the text
//     %% depth K          As --depth
//     %% all              As --all
//     %% facts PATH       As --facts, from the file's folder
//     %% explodes         Without one OR per fact, or with a method forced, the run may stop at a limit on
//     work
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace maybelog::programs {

struct Case {
  std::string text;
  std::string path = "case.pl";
  std::optional<unsigned> depth;
  bool all = false;
  std::vector<std::string> facts;
  bool explodes = false;

  std::map<std::string, double> answers;
  std::vector<std::string> errors;
  std::optional<std::string> tolerated_error;
  std::vector<std::string> notes;
};

Case read_case(const std::string& path);
/// The file for a case that the oracle has solved.
std::string print(const Case& solved);

/// The paths of the programs in tests/corpus and examples, from the root of the project.
std::vector<std::string> corpus_paths();

}  // namespace maybelog::programs
