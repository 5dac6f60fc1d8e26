"""Facts from rows, arrays and tables, and answers as a table."""

import datetime
import enum
import warnings
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from samples import PATHS, by_atom, close_to

import maybelog
from maybelog import Program

EDGES = {"p": [0.5, 0.6, 0.2], "from": ["a", "b", "a"], "to": ["b", "c", "c"]}
TEXTS = ["", "short", "twelve bytes", "more than twelve bytes", "é€\U0001f600"]


def values_in(add, data):
    program = Program()
    add(program, "t", data)
    return [(type(answer.args[0]), answer.args[0]) for answer in program.query("t(X)")]


def typed(values):
    return [(type(value), value) for value in values]


@pytest.mark.parametrize(
    "make",
    [
        pa.table,
        pl.DataFrame,
        lambda columns: pl.DataFrame(columns, schema_overrides={"from": pl.Categorical}),
        lambda columns: pd.DataFrame(columns, index=[7, 3, 4]).astype({"to": "category"}),
        lambda _: duckdb.sql(
            "FROM (VALUES (0.5,'a','b'), (0.6,'b','c'), (0.2,'a','c')) t(p,\"from\",\"to\")"
        ),
    ],
)
def test_each_library_gives_the_same_facts(make):
    program = Program(PATHS)
    program.add_table("edge", make(EDGES), probability="p")
    program.add_table("back", make(EDGES), columns=["to", "from"])
    assert by_atom(program.query("path(a,X)")) == close_to({"path(a,b)": 0.5, "path(a,c)": 0.44})
    assert by_atom(program.query("back(b,X)")) == {"back(b,a)": 1}


@pytest.mark.parametrize(
    ("values", "types", "expected"),
    [
        ([-128, 0, 127], [pa.int8(), pa.int16(), pa.int32(), pa.int64(), pa.decimal128(38, 0)], None),
        ([0, 255], [pa.uint8(), pa.uint16(), pa.uint32(), pa.uint64()], None),
        ([2**63 - 1, 2**64 - 1], [pa.uint64()], [2**63 - 1, str(2**64 - 1)]),
        ([-1.5, 0.1, 2.0], [pa.float32(), pa.float64()], None),
        (np.array([-1.5, 2.0**-24, 2.0], np.float16), [pa.float16()], [-1.5, 2.0**-24, 2.0]),
        (
            [Decimal("-0.10"), Decimal("3")],
            [pa.decimal32(5, 2), pa.decimal64(9, 3), pa.decimal128(30, 20)],
            [-0.1, 3.0],
        ),
        (
            TEXTS,
            [pa.string(), pa.large_string(), pa.string_view(), pa.dictionary(pa.int8(), pa.string())],
            sorted(TEXTS),
        ),
        ([False, True], [pa.bool_()], ["false", "true"]),
        ([datetime.date(1969, 12, 31)], [pa.date32(), pa.date64()], ["1969-12-31"]),
        (
            [datetime.datetime(1969, 12, 31, 23, 59, 58, 250_000)],
            [pa.timestamp("ms"), pa.timestamp("us", "UTC"), pa.timestamp("ns")],
            ["1969-12-31 23:59:58.25"],
        ),
    ],
)
def test_arrow_types(values, types, expected):
    for arrow_type in types:
        column = pa.array(values, arrow_type)
        after_a_null = pa.concat_arrays([pa.nulls(9, arrow_type), column])[9:]
        for table in (pa.table({"x": after_a_null}), pa.chunked_array([column[:1], column[:0], column[1:]])):
            assert values_in(Program.add_table, table) == typed(expected or values), arrow_type


def test_a_string_is_never_a_number_and_a_table_says_so():
    with pytest.warns(maybelog.Note, match="is not the number 12"):
        assert values_in(Program.add_table, pa.table({"id": ["12"]})) == [(str, "12")]
    assert values_in(Program.add_rows, ["12"]) == [(str, "12")]


def test_a_large_stream_keeps_its_order_and_names_a_faulty_row():
    size = 600_000
    table = pa.table(
        {"n": np.arange(size), "name": [f"n{n % 1000}" for n in range(size)], "p": np.arange(size) / size}
    )
    program = Program()
    program.add_table("t", table.to_reader(max_chunksize=50_001), probability="p")
    back = pa.table(program.query("t(N,Name)"))
    back.validate(full=True)
    for ours, theirs in (("n", "arg1"), ("name", "arg2"), ("p", "probability")):
        assert back[theirs].to_pylist() == table[ours].to_pylist()
    faulty = pa.concat_tables([table, pa.table({"n": [1], "name": [None], "p": [1.0]}, table.schema)])
    with pytest.raises(maybelog.InputError, match=r"name.*null") as caught:
        program.add_table("u", faulty)
    assert (caught.value.file, caught.value.line) == ("<u>", size + 1)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"x": [1.0, float("nan")], "p": [1, 1]}, "row 2.*nan is no constant"),
        ({"x": [1, 2], "p": [0.5, 1.5]}, "row 2.*1.5"),
        ({"x": [1, 2], "p": [0.5, None]}, "row 2.*null"),
        ({"x": [None], "p": [1]}, "row 1.*null"),
        ({"x": pa.DictionaryArray.from_arrays([0, 1], ["a", None]), "p": [1, 1]}, "row 2.*null"),
        ({"x": [[1]], "p": [1]}, "no constants"),
        ({"x": [1], "q": [1]}, "no column is headed"),
    ],
)
def test_faults_in_a_table(columns, message):
    with pytest.raises(maybelog.InputError, match=message):
        Program().add_table("t", pa.table(columns), probability="p")


def test_a_stream_that_fails_adds_nothing():
    table = pa.table({"x": [1]})

    def batches():
        yield from table.to_batches()
        raise OSError("the disk is gone")

    program = Program("t(0).")
    with pytest.raises(maybelog.InputError, match="the disk is gone"):
        program.add_table("t", pa.RecordBatchReader.from_batches(table.schema, batches()))
    assert len(program.query("t(X)")) == 1


class Colour(enum.StrEnum):
    RED = "red"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([1, (2.5,), ["a"], 2**70, True], [1, 2.5, str(2**70), "a", "true"]),
        (iter([np.float32(0.1), np.int8(1), np.str_("a"), Colour.RED]), [0.1, 1, "a", "red"]),
        (np.array([[3], [1]], ">i2"), [1, 3]),
        (np.array([0.1], np.float32), [0.1]),
        (np.array([2**64 - 1], np.uint64), [str(2**64 - 1)]),
        (np.array(TEXTS), sorted(TEXTS)),
        (np.array([True]), ["true"]),
        (np.array([1, "a"], object), [1, "a"]),
        ([], []),
        (np.zeros((0, 1)), []),
    ],
)
def test_rows_keep_their_types(rows, expected):
    assert values_in(Program.add_rows, rows) == typed(expected)


def test_arrays_with_several_columns():
    program = Program()
    program.add_rows("m", np.array([[1, 3], [2, 4]]).T, np.array([0.5, 0.25]))
    program.add_rows("s", np.array([("a", 1)], [("name", "U3"), ("n", "i4")]))
    assert by_atom(program.query("m(X,Y)")) == {"m(1,2)": 0.5, "m(3,4)": 0.25}
    assert by_atom(program.query("s(X,Y)")) == {"s(a,1)": 1}


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (("t", [(1, 2), (3,)]), maybelog.InputError, "row 2: it has 1 value"),
        (("t", [1, None]), maybelog.InputError, "row 2: None is no constant"),
        (("t", np.ma.array([1, 2], mask=[0, 1])), maybelog.InputError, "row 2: None"),
        (("t", ["\ud800"]), maybelog.InputError, "not Unicode"),
        (("t", [1], [float("nan")]), maybelog.InputError, "row 1.*not between"),
        (("t", [1, 2], []), maybelog.UsageError, "2 rows, but 0 probabilities"),
        (("t", pd.DataFrame(EDGES)), maybelog.UsageError, "add_table"),
        (("evidence", ["a"]), maybelog.InputError, "built in"),
    ],
)
def test_faults_in_rows(arguments, error, message):
    with pytest.raises(error, match=message):
        Program().add_rows(*arguments)


def test_a_forgotten_probability_is_pointed_out():
    program = Program(":- unknown(fail).")
    program.add_rows("t", [("a", 0.5)])
    with pytest.warns(maybelog.Note, match="t/2, but the program uses t/1"):
        program.query("t(X)")


def test_rows_with_one_key_exclude_each_other():
    program = Program("both :- t(1,a), t(1,b). apart :- t(1,a), t(2,a). query(both). query(apart).")
    program.add_table(
        "t", pa.table({"k": [1, 2, 1], "v": list("aab"), "p": [0.5] * 3}), probability="p", key=1
    )
    assert by_atom(program.query()) == {"both": 0, "apart": 0.25}
    with pytest.raises(maybelog.InputError, match=r"row 2.*add up to 1\.2"):
        program.add_rows("u", ["a", "b"], [0.6, 0.6], key=0)


def test_answers_as_a_table():
    answers = Program("0.5::p(1,2.5,3). 0.25::p(2,0.5,f(x)). r. query(p(_,_,_)). query(\\+r).").query()
    table = pa.table(answers)
    table.validate(full=True)
    assert table.to_pydict() == {
        "atom": ["p(1,2.5,3)", "p(2,0.5,f(x))", "\\+r"],
        **{name: [0.5, 0.25, 0] for name in ("probability", "lower", "upper")},
        "kind": ["exact"] * 3,
        "predicate": ["p", "p", "r"],
        "arg1": [1, 2, None],
        "arg2": [2.5, 0.5, None],
        "arg3": ["3", "f(x)", None],
    }
    with warnings.catch_warnings(action="ignore"):
        assert pl.DataFrame(answers).to_dict(as_series=False) == table.to_pydict()
    assert duckdb.sql("SELECT sum(probability) FROM answers").fetchall() == [(0.75,)]
    assert pa.table(Program("p(a).").query("q(X) :- p(X), X = b")).num_rows == 0


@pytest.mark.parametrize("ids", [[1, 2, 3], [1, 2, 4]])
def test_a_named_index_comes_first_whatever_its_values(ids):
    program = Program()
    frame = pd.DataFrame({"id": ids, "month": pd.period_range("2020-01", periods=3, freq="M")})
    program.add_table("t", frame.set_index("id"))
    assert program.query("t(2,X)")[0].args == (2, "2020-02")


def test_rows_may_be_a_series():
    program = Program()
    frame = pd.DataFrame(EDGES)
    program.add_rows("t", frame["to"], frame["p"])
    assert by_atom(program.query("t(X)")) == close_to({"t(b)": 0.5, "t(c)": 0.68})


@pytest.mark.parametrize(
    ("add", "message"),
    [
        (lambda program: program.add_rows("t", [1, 2], {0: 0.5, 1: 0.2}), "values"),
        (lambda program: program.add_rows("t", [1, 2], np.ma.array([0.1, 0.2], mask=[0, 1])), "masked"),
        (lambda program: program.add_table("t", pd.DataFrame(EDGES), key="from"), "how many"),
        (lambda program: program.add_table("t", pd.DataFrame(EDGES), probability=0), "column's name"),
    ],
)
def test_what_would_be_misread_is_refused(add, message):
    with pytest.raises(maybelog.UsageError, match=message):
        add(Program())
