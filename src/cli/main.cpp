// The command: a thin layer over the library's public headers.
#include <cstdlib>
#include <new>
#include <optional>
#include <ostream>

#include "invocation.hpp"
#include "signals.hpp"

namespace maybelog::cli {
namespace {

/// Leaves what is on the stack to the system, which takes back gigabytes far sooner than destructors do.
[[noreturn]] void exit_with(Status status) {
  std::exit(static_cast<int>(status));
}

[[noreturn]] void answer_queries(const Arguments& arguments) {
  Invocation invocation(arguments);
  std::optional<Answers> answers;
  invocation.run([&](Program& program, const Options& options) { answers = program.answer(options); });
  invocation.write([&](std::ostream& stream) { answers->write(stream, arguments.format); });
  exit_with(invocation.conclude(*answers));
}

[[noreturn]] void explain_answers(const Arguments& arguments) {
  Invocation invocation(arguments);
  Explanation explanation;
  invocation.run([&](Program& program, const Options& options) {
    explanation = program.explain(arguments.only, options, arguments.detail);
  });
  invocation.write([&](std::ostream& stream) { explanation.write(stream, arguments.explanation_format); });
  exit_with(invocation.conclude(explanation));
}

[[noreturn]] void export_queries(const Arguments& arguments) {
  Invocation invocation(arguments);
  std::string text;
  invocation.run([&](Program& program, const Options& options) {
    text = program.export_as(*arguments.export_format, arguments.only, options);
  });
  invocation.write([&](std::ostream& stream) { stream << text; });
  if (arguments.shows_statistics) invocation.show_statistics({});
  exit_with(Status::success);
}

Status run_command(int count, const char* const* words) {
  try {
    const Arguments arguments = parse_arguments(count, words);
    handle_signals(arguments.options.timeout);
    if (arguments.command == Command::explain) explain_answers(arguments);
    if (arguments.command == Command::export_as) export_queries(arguments);
    if (!arguments.reply) answer_queries(arguments);
    Output("").write([&](std::ostream& stream) { stream << *arguments.reply; });
    return Status::success;
  } catch (const UsageError& error) {
    tell(std::string("error: ") + error.what() + "\n  hint: `maybelog --help` lists the options");
    return Status::wrong_call;
  } catch (const InputError& error) {
    tell(error.what());
    return Status::fault;
  } catch (const LimitError& error) {
    tell(std::string("error: ") + error.what());
    return Status::stopped;
  } catch (const std::bad_alloc&) {
    tell(
        "error: the system has no more memory; answers are missing\n"
        "  hint: with --memory below what the system grants, the run stops in time to print bounds");
    return Status::stopped;
  } catch (const std::exception& error) {
    tell(std::string("error: ") + error.what());
    return Status::fault;
  }
}

}  // namespace
}  // namespace maybelog::cli

int main(int count, char** words) {
  return static_cast<int>(maybelog::cli::run_command(count, words));
}
