// Rows of Python values and of NumPy arrays, as rows of `Value`.
#include <nanobind/ndarray.h>

#include "bindings.hpp"

namespace maybelog::python {
namespace {

Value integer_of(nb::handle number) {
  std::int64_t value = 0;
  if (nb::try_cast(number, value)) return value;
  return nb::cast<std::string>(nb::str(number));  // Beyond 64 bits it is text, as in a file.
}

/// Only the commonest types are known here. The Python side turns the others into these, or refuses them.
Value value_of(nb::handle cell, std::size_t row) {
  if (std::string text; PyUnicode_CheckExact(cell.ptr()) && nb::try_cast(cell, text)) return text;
  if (PyLong_CheckExact(cell.ptr())) return integer_of(cell);
  if (PyFloat_CheckExact(cell.ptr())) return PyFloat_AsDouble(cell.ptr());
  return value_of(nb::module_::import_("maybelog._rows").attr("plain_value")(cell, row), row);
}

void append_utf8(std::string& text, std::uint32_t point) {
  const int following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  const unsigned lead = following == 0 ? 0 : 0xFF80U >> following;
  text += static_cast<char>(lead | point >> (6 * following));
  for (int left = following; left-- > 0;) text += static_cast<char>(0x80 | (point >> (6 * left) & 0x3F));
}

using Column = nb::ndarray<nb::ro, nb::c_contig, nb::device::cpu>;

Value value_in(const Column& column, std::size_t row) {
  if (column.dtype() == nb::dtype<std::int64_t>())
    return static_cast<const std::int64_t*>(column.data())[row];
  if (column.dtype() == nb::dtype<double>()) return static_cast<const double*>(column.data())[row];
  std::span points(static_cast<const std::uint32_t*>(column.data()) + row * column.shape(1), column.shape(1));
  while (!points.empty() && points.back() == 0) points = points.first(points.size() - 1);
  std::string text;
  for (const std::uint32_t point : points) append_utf8(text, point);
  return text;
}

}  // namespace

std::vector<std::vector<Value>> rows_from_objects(nb::handle rows) {
  std::vector<std::vector<Value>> result;
  for (const nb::handle row : rows) {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    std::vector<Value>& values = result.emplace_back();
    if (nb::isinstance<nb::tuple>(row) || nb::isinstance<nb::list>(row)) {
      values.reserve(nb::len(row));
      for (const nb::handle cell : row) values.push_back(value_of(cell, result.size()));
    } else {
      values.push_back(value_of(row, result.size()));
    }
  }
  return result;
}

std::vector<std::vector<Value>> rows_from_columns(const nb::list& columns) {
  std::vector<Column> arrays;
  for (const nb::handle column : columns) arrays.push_back(nb::cast<Column>(column));
  return without_gil([&] {
    std::vector<std::vector<Value>> rows(arrays.at(0).shape(0));
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows[row].reserve(arrays.size());
      for (const Column& column : arrays) rows[row].push_back(value_in(column, row));
    }
    return rows;
  });
}

}  // namespace maybelog::python
