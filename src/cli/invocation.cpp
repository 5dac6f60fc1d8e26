#include "invocation.hpp"

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <utility>

#include <fmt/core.h>

#include "engine/internals.hpp"
#include "progress_line.hpp"
#include "read/catalog/data_files.hpp"
#include "signals.hpp"

namespace maybelog::cli {
namespace {

/// What the engine is given if reading the program used up the time limit.
constexpr double least_timeout = 1e-6;

double seconds_since(std::chrono::steady_clock::time_point start) {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

const char* cause_of(Stop stop) {
  return stop == Stop::timeout  ? "the time limit (--timeout)"
         : stop == Stop::memory ? "the memory limit (--memory)"
                                : "Ctrl-C";
}

}  // namespace

void tell(std::string message) {
  const auto is_control = [](unsigned char byte) { return (byte < ' ' && byte != '\n') || byte == 0x7F; };
  std::replace_if(message.begin(), message.end(), is_control, '?');
  std::fputs((message + '\n').c_str(), stderr);
}

Invocation::Invocation(Arguments arguments)
    : arguments_(std::move(arguments)), output_(arguments_.output_path) {}

void Invocation::run(const std::function<void(Program&, const Options&)>& work) {
  try {
    ProgressLine line(start_);
    // Someone who types a program at the terminal must not have the line drawn over it.
    if (std::ranges::count(arguments_.inputs.files, "-") == 0) line.update({"reading the program"});
    read_inputs();
    refuse_to_overwrite_input();
    reading_seconds_ = seconds_since(start_);

    Options options = arguments_.options;
    options.interrupt = stop_gently_from_now();
    if (options.timeout) options.timeout = std::max(*options.timeout - reading_seconds_, least_timeout);
    if (line.is_active()) options.on_progress = [&line](const Progress& progress) { line.update(progress); };
    line.update({"preparing"});
    work(program_, options);
    stop_at_once_from_now();
    refuse_to_overwrite_input();  // Only now is it known which files of a folder were needed.
  } catch (...) {
    show_notes();
    throw;
  }
  show_notes();
}

void Invocation::read_inputs() {
  const Inputs& inputs = arguments_.inputs;
  for (const std::string& path : inputs.files) program_.add_file(path);
  for (const std::string& path : inputs.anyburl) program_.add_anyburl(path);
  for (const std::string& source : inputs.facts) program_.add_facts(source, inputs.header);
  for (const std::string& path : inputs.triples) program_.add_triples(path, inputs.header);
  for (const std::string& path : inputs.edb) program_.add_edb(path, inputs.header);
  for (const std::string& query : inputs.queries) program_.add_query(query);
}

void Invocation::refuse_to_overwrite_input() {
  const std::string& path = arguments_.output_path;
  std::error_code ignored;
  if (path == "/dev/stdout" || !std::filesystem::is_regular_file(path, ignored)) return;
  const auto is_it = [&](const std::string& other) { return read::is_same_file(other, path); };
  if (Internals::reads(program_, path) || std::ranges::any_of(arguments_.examples, is_it) ||
      std::ranges::any_of(arguments_.inputs.files, is_it))
    throw UsageError("-o " + path + " would overwrite one of the inputs");
}

void Invocation::show_notes() {
  for (const std::string& note : program_.take_notes()) tell(note);
}

void Invocation::write(const std::function<void(std::ostream&)>& print) {
  const Clock::time_point start = Clock::now();
  output_.write(print);
  writing_seconds_ = seconds_since(start);
}

Status Invocation::conclude(const Answers& answers) const {
  return conclude(answers.statistics(), answers.stopped(),
                  answers.complete() ? "every answer was found, but some have only bounds"
                                     : "answers may be missing, and those found may have only bounds");
}

Status Invocation::conclude(const Statistics& statistics, Stop stop, std::string_view consequence) const {
  if (arguments_.shows_statistics) show_statistics(statistics);
  if (stop == Stop::none) return Status::success;
  tell(fmt::format("note: {} stopped the run; {}", cause_of(stop), consequence));
  return Status::stopped;
}

void Invocation::show_statistics(const Statistics& statistics) const {
  constexpr double megabyte = 1 << 20;
  const auto show_time = [](std::string_view stage, double seconds, const std::string& memory = {}) {
    tell(fmt::format("{:<32}{:>12.3f}{}", stage, seconds, memory));
  };
  tell(fmt::format("{:<32}{:>12}{:>12}", "stage", "seconds", "peak MB"));
  show_time("reading the program", reading_seconds_);
  for (const Statistics::Stage& stage : statistics.stages) {
    show_time(stage.name, stage.seconds, fmt::format("{:>12.1f}", stage.peak_bytes / megabyte));
  }
  show_time("writing", writing_seconds_);
  show_time("total", seconds_since(start_));
  tell("");
  for (const Statistics::Count& count : statistics.counts)
    tell(fmt::format("{:<32}{:>12}", count.name, count.value));
}

}  // namespace maybelog::cli
