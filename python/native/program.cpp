// `Program`. Paths come as bytes, since not every file's name is UTF-8.
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>

#include "bindings.hpp"
#include "engine/internals.hpp"
#include "maybelog/arrow.hpp"

namespace maybelog::python {
namespace {

using namespace nb::literals;

/// Lets the call's flag stop `read`, which takes no options.
template <typename Read>
void read_interruptibly(SharedProgram& shared, const Call& call, const Read& read) {
  const nb::gil_scoped_release released;
  shared.use([&](Program& program) {
    Internals::interrupt_reading(program, call.interrupt);
    const std::unique_ptr<Program, void (*)(Program*)> reset(
        &program, [](Program* reading) { Internals::interrupt_reading(*reading, nullptr); });
    read(program);
  });
}

template <void (Program::*add)(const std::string&)>
void add_rules(SharedProgram& shared, const nb::bytes& path, const Call& call) {
  const std::string name(view_of(path));
  read_interruptibly(shared, call, [&](Program& program) { (program.*add)(name); });
}

template <auto add>
void add_data(SharedProgram& shared, const nb::bytes& path, Header header) {
  const std::string name(view_of(path));
  without_gil([&] { shared.use([&](Program& program) { (program.*add)(name, header); }); });
}

ArrowArrayStream* stream_in(nb::handle capsule) {
  void* stream = PyCapsule_GetPointer(capsule.ptr(), "arrow_array_stream");
  if (stream == nullptr) throw nb::python_error();
  return static_cast<ArrowArrayStream*>(stream);
}

/// Any of the engine's threads may call it.
void open_with_pyarrow(const std::string& path, ArrowArrayStream& stream) {
  const nb::gil_scoped_acquire held;
  try {
    const nb::object capsule =
        nb::module_::import_("maybelog._rows").attr("open_arrow_file")(nb::bytes(path.data(), path.size()));
    stream = std::exchange(*stream_in(capsule), {});
  } catch (const nb::python_error& error) {
    throw InputError(
        {path}, "cannot read this file: " + nb::cast<std::string>(nb::str(error.value())),
        error.matches(PyExc_ImportError) ? "Parquet and Feather need `pip install pyarrow`" : "");
  }
}

void add_facts(SharedProgram& shared, const nb::bytes& source, Header header) {
  without_gil([&] {
    shared.use([](Program& program) { Internals::open_arrow_files_with(program, open_with_pyarrow); });
  });
  add_data<&Program::add_facts>(shared, source, header);
}

std::vector<double> numbers_of(nb::handle numbers) {
  using Array = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
  if (nb::isinstance<nb::list>(numbers)) return nb::cast<std::vector<double>>(numbers);
  const auto array = nb::cast<Array>(numbers);
  return {array.data(), array.data() + array.size()};
}

void add_rows(SharedProgram& shared, std::string_view predicate, const nb::list& data, bool is_by_column,
              nb::handle probabilities, std::optional<std::size_t> key) {
  std::vector<std::vector<Value>> rows = is_by_column ? rows_from_columns(data) : rows_from_objects(data);
  const std::vector<double> numbers = numbers_of(probabilities);
  const nb::gil_scoped_release released;
  shared.use([&](Program& program) { program.add_rows(predicate, rows, numbers, key); });
  rows.clear();
}

void add_table(SharedProgram& shared, std::string_view predicate, const nb::capsule& capsule,
               std::vector<std::string> arguments, std::optional<std::string> probability,
               std::optional<std::size_t> key, const Call& call) {
  ArrowArrayStream* stream = stream_in(capsule);
  const TableColumns columns{std::move(arguments), std::move(probability), key};
  const nb::gil_scoped_release released;
  shared.use([&](Program& program) { program.add_table(predicate, *stream, columns, call); });
}

void bind_inputs(nb::class_<SharedProgram>& type) {
  type.def("add_text",
           [](SharedProgram& shared, std::string_view text, std::string_view name, const Call& call) {
             read_interruptibly(shared, call, [&](Program& program) { program.add_text(text, name); });
           })
      .def("add_file", add_rules<&Program::add_file>)
      .def("add_anyburl", add_rules<&Program::add_anyburl>)
      .def("add_facts", add_facts)
      .def("add_triples", add_data<&Program::add_triples>)
      .def("add_edb", add_data<&Program::add_edb>)
      .def("add_rows", add_rows, "predicate"_a, "data"_a, "is_by_column"_a, "probabilities"_a, "key"_a.none())
      .def("add_table", add_table, "predicate"_a, "stream"_a, "columns"_a, "probability"_a.none(),
           "key"_a.none(), "call"_a)
      .def(
          "add_query",
          [](SharedProgram& shared, std::string_view query) {
            shared.use([&](Program& program) { program.add_query(query); });
          },
          WithoutGil());
}

void bind_questions(nb::class_<SharedProgram>& type) {
  type.def(
          "query",
          [](SharedProgram& shared, Query query, const Call& call) {
            return shared.use(
                [&](Program& program) { return query ? program.query(*query, call) : program.answer(call); });
          },
          "query"_a.none(), "call"_a, WithoutGil())
      .def(
          "explain",
          [](SharedProgram& shared, Query query, std::size_t top, std::size_t influences, const Call& call) {
            return shared.use([&](Program& program) {
              return program.explain(query, call, {top, influences});
            });
          },
          "query"_a.none(), "top"_a, "influences"_a, "call"_a, WithoutGil())
      .def(
          "export",
          [](SharedProgram& shared, Export format, Query query, const Call& call) {
            return to_python(without_gil([&] {
              return shared.use([&](Program& program) { return program.export_as(format, query, call); });
            }));
          },
          "format"_a, "query"_a.none(), "call"_a)
      .def(
          "trigger_graph",
          [](SharedProgram& shared, Query query, const Call& call) {
            return shared.use([&](Program& program) { return program.trigger_graph(query, call); });
          },
          "query"_a.none(), "call"_a, WithoutGil())
      .def(
          "compile",
          [](SharedProgram& shared, Query query, const std::vector<std::string>& inputs, const Call& call) {
            return shared.use([&](Program& program) { return program.compile(query, inputs, call); });
          },
          "query"_a.none(), "inputs"_a, "call"_a, WithoutGil());
}

template <Optimum (Program::*find)(Query, const Options&)>
Optimum most_probable(SharedProgram& shared, Query query, const Call& call) {
  return shared.use([&](Program& program) { return (program.*find)(query, call); });
}

Learnt learn(SharedProgram& shared, const std::vector<nb::bytes>& files,
             std::vector<Examples::Observed> observed, nb::handle table, const Call& call) {
  Examples examples{{}, std::move(observed), table.is_none() ? nullptr : stream_in(table)};
  for (const nb::bytes& path : files) examples.files.emplace_back(view_of(path));
  return without_gil(
      [&] { return shared.use([&](Program& program) { return program.learn(examples, call); }); });
}

void bind_other_questions(nb::class_<SharedProgram>& type) {
  type.def("mpe", most_probable<&Program::mpe>, "query"_a.none(), "call"_a, WithoutGil())
      .def("map", most_probable<&Program::map>, "query"_a.none(), "call"_a, WithoutGil())
      .def(
          "decide",
          [](SharedProgram& shared, const Call& call) {
            return shared.use([&](Program& program) { return program.decide(call); });
          },
          WithoutGil())
      .def(
          "sample",
          [](SharedProgram& shared, std::size_t count, Query query, const Call& call) {
            return shared.use([&](Program& program) { return program.sample(count, query, call); });
          },
          "count"_a, "query"_a.none(), "call"_a, WithoutGil())
      .def("save",
           [](SharedProgram& shared, const nb::bytes& path, const Call& call) {
             const std::string name(view_of(path));
             without_gil([&] {
               return shared.use([&](Program& program) { return program.save(name, call), true; });
             });
           })
      .def("learn", learn, "files"_a, "observed"_a, "table"_a.none(), "call"_a);
}

}  // namespace

// The oldest first, as every thread takes them.
std::vector<std::shared_lock<std::shared_mutex>> SharedProgram::lock_bases() const {
  if (base_ == nullptr) return {};
  std::vector<std::shared_lock<std::shared_mutex>> locks = base_->lock_bases();
  locks.emplace_back(base_->mutex_);
  return locks;
}

void bind_program(nb::module_& module) {
  nb::class_<SharedProgram> type(module, "Program");
  type.def("__init__", [](SharedProgram* shared) { new (shared) SharedProgram(Program()); })
      .def(
          "branch", [](SharedProgram& base) { return new SharedProgram(base.unlocked().branch(), &base); },
          nb::keep_alive<0, 1>())
      .def("take_notes", [](SharedProgram& shared) {
        nb::list notes;
        for (const std::string& note : shared.unlocked().take_notes()) notes.append(to_python(note));
        return notes;
      });
  bind_inputs(type);
  bind_questions(type);
  bind_other_questions(type);
}

}  // namespace maybelog::python
