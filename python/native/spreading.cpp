// What sends programs, lineage and answers between processes. None of it is public.
#include <nanobind/stl/pair.h>

#include "bindings.hpp"
#include "engine/internals.hpp"

namespace maybelog::python {
namespace {

using namespace nb::literals;
using Positions = std::vector<std::uint32_t>;

nb::list list_of(std::span<const std::string> messages) {
  nb::list list;
  for (const std::string& message : messages) list.append(nb::bytes(message.data(), message.size()));
  return list;
}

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
      .def("parcels", [](const SpreadQuery& query) { return list_of(query.parcels()); })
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

void bind_slices(nb::module_& module) {
  module.def(
      "slice_query",
      [](SharedProgram& shared, Query query, std::size_t slice_count, const Call& call) {
        return shared.use([&](Program& program) { return SlicedQuery(program, query, call, slice_count); });
      },
      "program"_a, "query"_a.none(), "slice_count"_a, "call"_a, WithoutGil());
  module.def(
      "answer_slice",
      [](SharedProgram& shared, Query query, const nb::bytes& slice, const Call& call) {
        const std::string_view bytes = view_of(slice);
        return bytes_without_gil([&] {
          return shared.use(
              [&](Program& program) { return SlicedQuery::answer(program, query, bytes, call); });
        });
      },
      "program"_a, "query"_a.none(), "slice"_a, "call"_a);
  nb::class_<SlicedQuery>(module, "SlicedQuery")
      .def("slices", [](const SlicedQuery& query) { return list_of(query.slices()); })
      .def("absorb", [](SlicedQuery& query, std::size_t slice,
                        const nb::bytes& answers) { query.absorb(slice, view_of(answers)); })
      .def("finish", &SlicedQuery::finish, WithoutGil());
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
  bind_slices(module);
  bind_worker(module);
}

}  // namespace maybelog::python
