// The extension `maybelog._core`: the C++ interface with the GIL released, and its results as tuples. The
// Python code beside it gives them names and defaults, and attends to Ctrl-C.
#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <string>
#include <string_view>

#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "maybelog/maybelog.hpp"

namespace maybelog::python {

namespace nb = nanobind;

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;
using Query = std::optional<std::string_view>;

/// The options of one call, and its latest progress for another thread to fetch.
struct Call : Options {
  explicit Call(const std::atomic<bool>& flag);

  std::mutex mutex;
  std::optional<Progress> progress;
  std::string stage;  ///< Of `progress`
};

/// A program that any Python thread may use: calls take turns, and hold the bases of a branch still.
class SharedProgram {
 public:
  explicit SharedProgram(Program program, SharedProgram* base = nullptr)
      : program_(std::move(program)), base_(base) {}

  /// Requires that the GIL is not held, since it may wait.
  template <typename Work>
  auto use(const Work& work) {
    const std::vector<std::shared_lock<std::shared_mutex>> bases = lock_bases();
    const std::unique_lock lock(mutex_);
    return work(program_);
  }
  /// For the members that any thread may call.
  Program& unlocked() { return program_; }

 private:
  std::vector<std::shared_lock<std::shared_mutex>> lock_bases() const;

  Program program_;
  SharedProgram* base_;
  std::shared_mutex mutex_;
};

/// Bytes that are no UTF-8, as in the names of some files, are replaced.
nb::object to_python(std::string_view text);
nb::object to_python(const Progress& progress);

inline std::string_view view_of(const nb::bytes& bytes) {
  return {bytes.c_str(), bytes.size()};
}

template <typename Work>
auto without_gil(const Work& work) {
  const nb::gil_scoped_release released;
  return work();
}

template <typename Work>
nb::bytes bytes_without_gil(const Work& work) {
  const std::string bytes = without_gil(work);
  return nb::bytes(bytes.data(), bytes.size());
}

/// From an iterable of tuples, lists or single values.
std::vector<std::vector<Value>> rows_from_objects(nb::handle rows);
/// From NumPy columns of one length: 64-bit integers, doubles, or a matrix of code points padded with zeros.
std::vector<std::vector<Value>> rows_from_columns(const nb::list& columns);

void bind_program(nb::module_& module);
void bind_results(nb::module_& module);
void bind_circuit(nb::module_& module);
void bind_spreading(nb::module_& module);

}  // namespace maybelog::python
