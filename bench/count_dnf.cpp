// Counts each formula of `maybelog export --as dnf` by maybelog's d-tree and no other method, for the
// comparison of solvers. It prints a line for each, with the probability and the processor seconds.
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include <fmt/core.h>

#include "count/count.hpp"

namespace maybelog {
namespace {

/// Each variable has its weight, and then that of its negation.
void read_weights(std::istringstream words, Lineage& lineage) {
  for (double yes = 0, no = 0; words >> yes >> no;) lineage.add_coin(yes);
}

void read_conjunction(std::istringstream words, Lineage& lineage) {
  std::vector<Literal> literals;
  for (int number = 0; words >> number && number != 0;) {
    const Literal coin(id_at<CoinId>(std::abs(number) - 1));
    literals.push_back(number > 0 ? coin : !coin);
  }
  lineage.add_derivation(literals);
}

/// Under a limit on processor time, the process's own clock moves only with the kernel's ticks.
double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e9;
}

void count_formulas(std::istream& file) {
  Budget budget;
  Workers workers(1);
  Lineage lineage;
  int conjunctions_left = 0;
  for (std::string line; std::getline(file, line);) {
    const auto words_after = [&](std::string_view start) {
      return std::istringstream(line.substr(start.size()));
    };
    if (line.starts_with("c weights")) {
      lineage = {};
      read_weights(words_after("c weights"), lineage);
    } else if (line.starts_with("p cnf")) {
      int variables = 0;
      words_after("p cnf") >> variables >> conjunctions_left;
    } else if (!line.starts_with('c')) {
      read_conjunction(words_after(""), lineage);
      if (--conjunctions_left > 0) continue;
      const Literal answer(lineage.end_atom());
      const double start = thread_seconds();
      const count::Result result =
          count::count({lineage, {&answer, 1}, {}}, {.forced = count::Method::d_tree}, budget, workers);
      if (result.stopped != Stop::none) throw Stopped(result.stopped);
      fmt::print("{}\t{}\n", result.probabilities[0].value, thread_seconds() - start);
      std::fflush(stdout);
    }
  }
}

}  // namespace
}  // namespace maybelog

int main(int count, char** arguments) try {
  std::ifstream file(count == 2 ? arguments[1] : "");
  if (!file) throw std::runtime_error("usage: count_dnf FILE");
  maybelog::count_formulas(file);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
