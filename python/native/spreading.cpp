// What sends programs, lineage and answers between processes. None of it is public.
#include <nanobind/stl/pair.h>

#include "bindings.hpp"
#include "engine/internals.hpp"

namespace maybelog::python {
namespace {

using namespace nb::literals;
using Positions = std::vector<std::uint32_t>;

void bind_packing(nb::module_& module) {
  module.def(
      "pack_program",
      [](SharedProgram& shared, Query query, const std::vector<PredicateName>& also, const Call& call) {
        return bytes_without_gil([&] {
          return shared.use([&](Program& program) { return Internals::pack(program, query, also, call); });
        });
      },
      "program"_a, "query"_a.none(), "also"_a, "call"_a);
  module.def("unpack_program", [](const nb::bytes& message) {
    const std::string_view bytes = view_of(message);
    return without_gil([&] { return new SharedProgram(Internals::unpack_program(bytes)); });
  });
  module.def("symbol_bytes",
             [](SharedProgram& shared) { return Internals::symbol_bytes(shared.unlocked()); });
  module.def("pack_answers", [](const Answers& answers) {
    return bytes_without_gil([&] { return Internals::pack(answers); });
  });
  module.def("unpack_answers",
             [](const nb::bytes& message) { return Internals::unpack_answers(view_of(message)); });
}

void bind_client(nb::module_& module) {
  module.def(
      "spread_query",
      [](SharedProgram& shared, Query query, std::size_t batch_count, const Call& call) {
        return shared.use([&](Program& program) { return SpreadQuery(program, query, call, batch_count); });
      },
      "program"_a, "query"_a.none(), "batch_count"_a, "call"_a, WithoutGil());
  nb::class_<SpreadQuery>(module, "SpreadQuery")
      .def("parcels",
           [](const SpreadQuery& query) {
             nb::list parcels;
             for (const std::string& parcel : query.parcels())
               parcels.append(nb::bytes(parcel.data(), parcel.size()));
             return parcels;
           })
      .def("batches",
           [](const SpreadQuery& query) {
             nb::list batches;
             for (const SpreadQuery::Batch& batch : query.batches())
               batches.append(nb::make_tuple(batch.parcel, batch.answers));
             return batches;
           })
      .def("absorb",
           [](SpreadQuery& query, std::size_t parcel, Positions answers, const nb::bytes& result) {
             return query.absorb({parcel, std::move(answers)}, view_of(result));
           })
      .def("progress", [](const SpreadQuery& query) { return to_python(query.progress()); })
      .def("finish", &SpreadQuery::finish, WithoutGil());
}

void bind_worker(nb::module_& module) {
  nb::class_<ParcelCounter>(module, "ParcelCounter")
      .def("__init__",
           [](ParcelCounter* counter, const nb::bytes& parcel) {
             const std::string_view bytes = view_of(parcel);
             without_gil([&] { new (counter) ParcelCounter(bytes); });
           })
      .def("count",
           [](const ParcelCounter& counter, const Positions& answers, double patience, const Call& call) {
             return bytes_without_gil([&] { return counter.count(answers, patience, call); });
           });
}

}  // namespace

void bind_spreading(nb::module_& module) {
  bind_packing(module);
  bind_client(module);
  bind_worker(module);
}

}  // namespace maybelog::python
