// `Circuit`, on flat NumPy arrays.
#include <nanobind/ndarray.h>

#include "bindings.hpp"

namespace maybelog::python {
namespace {

using Batch = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;
using Result = nb::ndarray<nb::numpy, double, nb::ndim<1>>;

std::span<const double> span_of(const Batch& batch) {
  return {batch.data(), batch.size()};
}

/// The array takes over the numbers.
Result array_of(std::vector<double> numbers) {
  auto* kept = new std::vector<double>(std::move(numbers));
  const nb::capsule owner(kept,
                          [](void* pointer) noexcept { delete static_cast<std::vector<double>*>(pointer); });
  return {kept->data(), {kept->size()}, owner};
}

nb::list list_of(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(to_python(text));
  return list;
}

}  // namespace

void bind_circuit(nb::module_& module) {
  nb::class_<Circuit>(module, "Circuit")
      .def("inputs", [](const Circuit& circuit) { return list_of(circuit.inputs()); })
      .def("outputs", [](const Circuit& circuit) { return list_of(circuit.outputs()); })
      .def("probabilities", [](const Circuit& circuit) { return array_of(circuit.probabilities()); })
      .def("size", &Circuit::size)
      .def("evaluate",
           [](const Circuit& circuit, const Batch& inputs, const Call& call) {
             return array_of(without_gil([&] { return circuit.evaluate(span_of(inputs), call); }));
           })
      .def("gradient",
           [](const Circuit& circuit, const Batch& inputs, const Batch& weights, const Call& call) {
             return array_of(
                 without_gil([&] { return circuit.gradient(span_of(inputs), span_of(weights), call); }));
           });
}

}  // namespace maybelog::python
