"""Python rows and NumPy arrays, in the few forms that the extension reads."""

import datetime
import decimal
import importlib
import math
import numbers
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from maybelog import _core
from maybelog._answers import Value
from maybelog._errors import InputError, UsageError

BRIEF_CELLS = 1_000_000  # Which are read in a few hundredths of a second


class _NoConstant(Exception):
    """Its arguments are a row and a cause."""


def is_a(value: object, module: str, type_name: str) -> bool:
    """Nothing is of a module's type before somebody has imported it."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], type_name))


def plain_value(cell: object, row: int) -> Value:
    """The extension calls this for a cell that is not exactly an int, a float or a str."""
    if isinstance(cell, bool) or is_a(cell, "numpy", "bool_"):
        return "true" if cell else "false"
    if is_a(cell, "numpy", "floating"):
        return float(str(cell))  # By way of its shortest decimal, as in a table
    if isinstance(cell, numbers.Integral):
        return int(cell)
    if isinstance(cell, decimal.Decimal) and cell.as_tuple().exponent == 0:
        return int(cell)
    if isinstance(cell, numbers.Real | decimal.Decimal):
        return float(cell)
    if type(cell) is datetime.date:
        return cell.isoformat()
    if not isinstance(cell, str):
        raise _NoConstant(row, f"{cell!r} is no constant")
    try:
        return cell.encode().decode()
    except UnicodeError:
        raise _NoConstant(row, f"{cell!r} is not Unicode text") from None


def _native_column(column: Any) -> Any:  # noqa: ANN401
    """None if its values must go through Python objects."""
    import numpy as np

    kind = column.dtype.kind
    if column.ndim != 1:
        return None
    if kind == "b":
        column, kind = np.where(column, "true", "false"), "U"
    if kind == "U":
        width = max(column.itemsize // 4, 1)
        return np.ascontiguousarray(column, f"U{width}").view(np.uint32).reshape(len(column), width)
    if kind == "f":
        return np.ascontiguousarray(column if column.itemsize >= 8 else column.astype(str), np.float64)
    if kind in "iu" and column.max(initial=0) <= np.iinfo(np.int64).max:
        return np.ascontiguousarray(column, np.int64)
    return None


def _data_of(rows: Any) -> tuple[list[Any], bool]:  # noqa: ANN401
    """The data, and whether it is a list of columns rather than one of rows."""
    if hasattr(rows, "__array__") and getattr(rows, "ndim", 0) == 1 and not is_a(rows, "numpy", "ndarray"):
        rows = rows.__array__()  # A Series or a tensor
    if isinstance(rows, str | bytes | Mapping) or hasattr(rows, "__arrow_c_stream__"):
        raise UsageError(
            f"a {type(rows).__name__} is no list of rows; files take add_facts, and tables add_table"
        )
    if not is_a(rows, "numpy", "ndarray"):
        return list(rows), False
    if not 1 <= rows.ndim <= 2:
        raise UsageError(f"an array of rows has one or two axes, and not {rows.ndim}")
    if hasattr(rows, "mask"):
        return rows.tolist(), False
    columns = [rows[name] for name in rows.dtype.names or ()] or ([rows] if rows.ndim == 1 else list(rows.T))
    native = [_native_column(column) for column in columns]
    if native and all(column is not None for column in native):
        return native, True
    return (list(zip(*columns, strict=True)) if columns else rows.tolist()), False


def _numbers_of(probabilities: Any) -> Any:  # noqa: ANN401
    if isinstance(probabilities, Mapping):
        raise UsageError("the probabilities are a mapping; give its values()")
    if (
        is_a(probabilities, "numpy", "ndarray")
        and hasattr(probabilities, "mask")
        and probabilities.mask.any()
    ):
        raise UsageError("the probabilities must be a number for each row, but some are masked")
    try:
        if not hasattr(probabilities, "__array__"):
            return [float(probability) for probability in probabilities]
        import numpy as np

        return np.ascontiguousarray(probabilities, np.float64).reshape(-1)
    except (TypeError, ValueError) as error:
        raise UsageError(f"the probabilities must be a number for each row: {error}") from None


def check_key(key: object) -> None:
    if key is not None and not (isinstance(key, numbers.Integral) and int(key) >= 0):
        raise UsageError(f"the key is how many of the first arguments name a choice, and not {key!r}")


def as_printed(table: Any) -> Any:  # noqa: ANN401
    """pandas would drop a named index or put it last, by its values, and would make periods numbers."""
    if not is_a(table, "pandas", "DataFrame"):
        return table
    if levels := [name for name in table.index.names if name is not None and name not in table.columns]:
        table = table.reset_index(levels)
    periods = {name: "string" for name, kind in table.dtypes.items() if kind.name.startswith("period")}
    return (table.astype(periods) if periods else table).reset_index(drop=True)


def open_arrow_file(path: bytes) -> object:
    """The extension calls this for the rows of a Parquet or Feather file, as a capsule with a stream."""
    name = os.fsdecode(path)
    kind = "parquet" if name.lower().endswith((".parquet", ".pq")) else "feather"
    with importlib.import_module("pyarrow").OSFile(name) as file:
        table = importlib.import_module(f"pyarrow.{kind}").read_table(file)
    frame = table.schema.pandas_metadata or {}
    indexes = [index for index in frame.get("index_columns", ()) if isinstance(index, str)]
    if any(not index.startswith("__index_level_") for index in indexes) or any(
        column["numpy_type"].startswith("period") for column in frame.get("columns", ())
    ):
        table = as_printed(table.to_pandas())
    return table.__arrow_c_stream__()


def is_small(table: Any) -> bool:  # noqa: ANN401
    """Others, such as DuckDB's relations, would have to compute their shape."""
    return (
        type(table).__name__ in ("Table", "DataFrame")
        and math.prod(getattr(table, "shape", [math.inf])) < BRIEF_CELLS
    )


def add_rows(
    program: _core.Program,
    predicate: str,
    rows: Iterable[object],
    probabilities: Iterable[float] | None,
    key: int | None,
) -> None:
    check_key(key)
    data, is_by_column = _data_of(rows)
    chances = [] if probabilities is None else _numbers_of(probabilities)
    count = len(data[0]) if is_by_column else len(data)
    if probabilities is not None and len(chances) != count:
        raise UsageError(f"there are {count} rows, but {len(chances)} probabilities")
    try:
        program.add_rows(predicate, data, is_by_column, chances, key)
    except _NoConstant as fault:
        row, cause = fault.args
        hint = "a row is a tuple or a list of integers, floats and strings"
        message = f"<{predicate}>:{row}: error: row {row}: {cause}\n  hint: {hint}"
        raise InputError(message, f"<{predicate}>", row, 0, f"row {row}: {cause}", hint) from None
