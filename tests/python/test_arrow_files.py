"""Files that only Python reads, and the words of its messages."""

import re
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest

import maybelog
from maybelog._wording import for_python

EDGES = pd.DataFrame({"a": ["x", "y"], "b": [1, 3], "p": [0.5, 0.25]}, index=[7, 4])


def answers_of(source, query):
    program = maybelog.Program()
    program.add_facts(source)
    return {answer.atom: answer.probability for answer in program.query(query)}


@pytest.mark.parametrize("kind", ["parquet", "feather"])
def test_columns_mean_what_they_do_in_any_file(tmp_path, kind):
    path = tmp_path / f"edge.{kind}"
    getattr(EDGES, f"to_{kind}")(path)
    for source in (path, tmp_path):
        assert answers_of(source, "edge(A,B)") == {"edge(x,1)": 0.5, "edge(y,3)": 0.25}
    assert answers_of(f"p::e(b)={path}", "e(B)") == {"e(1)": 0.5, "e(3)": 0.25}
    path.write_text("cut short")
    with pytest.raises(maybelog.InputError, match=f"edge.{kind}: error: cannot read this file"):
        answers_of(path, "edge(A,B)")


def test_periods_and_a_named_index_are_as_pandas_prints_them(tmp_path):
    frame = pd.DataFrame({"who": ["ann"], "month": pd.period_range("2020-02", periods=1, freq="M")})
    frame.set_index("who").to_parquet(tmp_path / "t.parquet")
    assert answers_of(tmp_path, "t(A,B)") == {"t(ann,'2020-02')": 1}


def test_extension_types_are_converted_or_refused():
    program = maybelog.Program()
    program.add_table(
        "t", pa.table({"a": pa.array([2, 0], pa.bool8()), "b": pa.array(["{}", "[]"], pa.json_())})
    )
    assert {answer.args for answer in program.query("t(A,B)")} == {("true", "{}"), ("false", "[]")}
    periods = pa.Table.from_pandas(pd.DataFrame({"month": pd.period_range("2020-02", periods=1, freq="M")}))
    with pytest.raises(maybelog.InputError, match=r"pandas\.period"):
        program.add_table("u", periods)


def test_messages_name_arguments(tmp_path):
    (tmp_path / "t.csv").write_text("from,to\n--all,b\nb,c\n")
    with pytest.warns(maybelog.Note, match="header=True skips it"):
        answers_of(tmp_path, "t(A,B)")
    with pytest.raises(maybelog.InputError, match="load it with add_facts") as fault:
        maybelog.Program("q :- unheard_of('--facts'). query(q).").query()
    assert "--" not in fault.value.hint
    assert "unheard_of('--facts')" in str(fault.value)


def test_no_message_of_the_engine_keeps_a_flag():
    sources = [
        path for path in (Path(__file__).parents[2] / "src").rglob("*.cpp") if path.parent.name != "cli"
    ]
    texts = [text for path in sources for text in re.findall(r'"((?:[^"\\\n]|\\.)*)"', path.read_text())]
    flag = re.compile(r"(?<![\w(-])--[a-z]+\b(?![:=])")  # No style sheet's variable, nor another tool's flag
    with_flags = [text for text in texts if flag.search(text)]
    assert len(with_flags) > 10
    assert [text for text in with_flags if flag.search(for_python(text))] == []
