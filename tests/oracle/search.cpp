#include "oracle/search.hpp"

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include "oracle/shrink.hpp"
#include "oracle/worlds.hpp"

namespace maybelog::oracle {
namespace {

using programs::Fault;

constexpr std::uint64_t default_program_count = 400;
constexpr std::size_t max_reports = 5;
/// The largest program takes a second, or many under a sanitizer on a busy machine.
constexpr unsigned seconds_until_hang = 120;

/// What a child process leaves for its parent.
struct Mailbox {
  std::uint64_t seed = 0;
  char kind[64] = "";
  char detail[4000] = "";
};

/// An exception that escapes `task` must end the child, and not unwind into its copy of the tests.
[[noreturn]] void be_child(Mailbox& mailbox, const std::function<std::optional<Fault>()>& task) noexcept {
  alarm(seconds_until_hang);
  if (const std::optional<Fault> fault = task()) {
    fault->kind.copy(mailbox.kind, sizeof mailbox.kind - 1);
    fault->detail.copy(mailbox.detail, sizeof mailbox.detail - 1);
  }
  _exit(0);
}

std::optional<Fault> in_child(Mailbox& mailbox, const std::function<std::optional<Fault>()>& task) {
  mailbox = {mailbox.seed};
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child == 0) be_child(mailbox, task);
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) < 0) throw std::system_error(errno, std::generic_category());
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) return Fault{"hang", "no answer in time"};
  if (status != 0) return Fault{"crash", fmt::format("wait status {}", status)};
  if (mailbox.kind[0] == '\0') return {};
  return Fault{mailbox.kind, mailbox.detail};
}

std::string shrink_and_describe(Mailbox& mailbox, Fault fault, const Check& check) {
  const std::uint64_t seed = mailbox.seed;
  Generated smallest = generate(seed);
  const auto still_fails = [&](const Clauses& clauses) {
    try {
      const Generated smaller{clauses, solve(clauses, smallest.solved.depth)};
      const std::optional<Fault> found = in_child(mailbox, [&] { return check(smaller, seed); });
      if (!found || found->kind != fault.kind) return false;
      fault = *found;
      smallest = smaller;
      return true;
    } catch (const Declined&) {
      return false;
    }
  };
  // Each step of shrinking a hang would wait for it again.
  if (fault.kind != "hang") shrink(smallest.clauses, still_fails);
  return fmt::format("seed {}: {}: {}\n\n{}", seed, fault.kind, fault.detail, print(smallest.solved));
}

std::uint64_t setting(const char* name, std::uint64_t otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::stoull(value) : otherwise;
}

}  // namespace

Seeds Seeds::from_environment(double share) {
  const double count = std::ceil(share * setting("MAYBELOG_PROGRAMS", default_program_count));
  return {setting("MAYBELOG_FIRST_SEED", 0), static_cast<std::uint64_t>(count)};
}

void search(Seeds seeds, const Check& check, const std::function<void(const std::string&)>& report) {
  const auto mailbox = share_with_children<Mailbox>();
  std::uint64_t& seed = mailbox->seed;
  const auto check_the_rest = [&]() -> std::optional<Fault> {
    for (; seed < seeds.first + seeds.count; ++seed) {
      alarm(seconds_until_hang);
      if (std::optional<Fault> fault = check(generate(seed), seed)) return fault;
    }
    return {};
  };
  seed = seeds.first;
  for (std::size_t reports = 0; reports < max_reports; ++reports, ++seed) {
    const std::optional<Fault> fault = in_child(*mailbox, check_the_rest);
    if (!fault) break;
    report(shrink_and_describe(*mailbox, *fault, check));
  }
}

}  // namespace maybelog::oracle
