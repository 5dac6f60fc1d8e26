// Writes random programs with the oracle's answers, a file each, for other systems to try.
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>

#include "oracle/generator.hpp"

int main(int argument_count, char** arguments) {
  if (argument_count != 4) {
    std::cerr << "usage: write_programs FOLDER FIRST_SEED COUNT\n";
    return 2;
  }
  const std::filesystem::path folder = arguments[1];
  const std::uint64_t first = std::strtoull(arguments[2], nullptr, 10);
  const std::uint64_t count = std::strtoull(arguments[3], nullptr, 10);
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    std::ofstream file(folder / (std::to_string(seed) + ".pl"));
    if (!(file << print(maybelog::oracle::generate(seed).solved) << std::flush)) {
      std::cerr << "cannot write to " << folder << '\n';
      return 1;
    }
  }
}
