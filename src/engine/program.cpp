#include <algorithm>

#include "engine/internals.hpp"
#include "engine/run.hpp"
#include "maybelog/maybelog.hpp"
#include "read/catalog/data_files.hpp"

namespace maybelog {

Program::Program() : engine_(std::make_shared<Engine>()) {}

Program::Program(std::shared_ptr<Engine> engine) : engine_(std::move(engine)) {}

Program::Program(std::string_view text) : Program() {
  add_text(text);
}

Program::Program(Program&&) noexcept = default;
Program& Program::operator=(Program&&) noexcept = default;
Program::~Program() = default;

void Program::add_text(std::string_view text, std::string_view name) {
  engine_->add_text(text, name);
}

void Program::add_file(const std::string& path) {
  engine_->add_file(path);
}

void Program::add_facts(std::string_view source, Header header) {
  engine_->facts().catalog().add_facts(source, header);
}

void Program::add_triples(const std::string& path, Header header) {
  engine_->facts().catalog().add_triples(path, header);
}

void Program::add_anyburl(const std::string& path) {
  engine_->add_anyburl(path);
}

void Program::add_edb(const std::string& path, Header header) {
  engine_->facts().catalog().add_edb(path, header);
}

void Program::add_query(std::string_view query) {
  engine_->add_query(query);
}

Program Program::branch(std::string_view text) const {
  Program program(std::make_shared<Engine>(engine_));
  if (!text.empty()) program.add_text(text, "<branch>");
  return program;
}

Answers Program::answer(const Options& options) {
  return Run(engine_->inputs_to_answer({}, options), options).answer();
}

Answers Program::query(std::string_view query, const Options& options) {
  return Run(engine_->inputs_to_answer(query, options), options).answer();
}

std::vector<std::string> Program::take_notes() {
  return engine_->notes().take();
}

void Internals::interrupt_reading(Program& program, const std::atomic<bool>* flag) {
  program.engine_->interrupt = flag;
}

void Internals::open_arrow_files_with(Program& program, read::ArrowOpener open) {
  program.engine_->facts().catalog().open_arrow_files_with(open);
}

bool Internals::reads(Program& program, const std::string& path) {
  Engine& engine = *program.engine_;
  return engine.has_read(path) || engine.facts().reads(path, false) ||
         std::ranges::any_of(engine.facts().saved_sources(), [&](const read::SavedSource& source) {
           return read::is_same_file(source.file->path(), path);
         });
}

}  // namespace maybelog
