"""Files that are no programs, and outputs that are files."""

import gzip
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("// Paths\n.decl edge(x:symbol, y:symbol)\n", "Soufflé"),
        ("rel edge = {0.5::(0, 1)}\n", "Scallop"),
        ("variable rain {\n}\nprobability ( rain ) {\n}\n", "BIF"),
        ("from,to\na,b\n", "a table"),
        ('{"from":"a"}\n', "a table"),
        ("@prefix : <x:> .\n", "RDF"),
        ("9\t8\t0.5\tr(X,Y) <= s(X,Y)\n", "--anyburl"),
        ("a :- b, c\nd.\n", "a dot is missing"),
    ],
)
def test_what_is_no_program_is_named(run, text, name):
    Path("other").write_text(text)
    status, _, messages = run("other")
    assert (status, messages[:6]) == (1, "other:")
    assert name in messages


@pytest.mark.parametrize(
    "constant", [r"'C:\\dir\\'", r"'\\c'", r"'\x1b\'", r"'it\'s\\'", "'é \"x\"'", "<x:a>"]
)
def test_exports_read_back(run, constant):
    program = f"0.5::t({constant}). query(t(_))."
    answers = run("-", text=program)
    assert answers[1].endswith(":\t0.5\n")
    assert run("-", text=run("export", "-", "--as", "problog", text=program)[1]) == answers
    printed = answers[1].rpartition(":")[0]
    assert run("-", text=f"0.5::{printed}. query(t(_)).") == answers


@pytest.mark.parametrize("target", ["main.pl", "rules.pl", "link", "data/edge.csv", "data/../unused.csv"])
@pytest.mark.parametrize("command", [[], ["save"]])
def test_no_input_is_overwritten(run, command, target):
    Path("data").mkdir()
    for table in ("data/edge.csv", "unused.csv"):
        Path(table).write_text("c,d\n")
    Path("main.pl").write_text(":- consult(rules). query(path(a,_)).")
    Path("link").symlink_to("main.pl")
    before = Path(target).read_bytes()
    status, _, messages = run(*command, "main.pl", "--facts", "data", "--facts", "unused.csv", "-o", target)
    assert (status, Path(target).read_bytes()) == (2, before)
    assert "one of the inputs" in messages


def test_output_may_lie_in_a_folder_of_facts(run):
    Path("edge.csv").write_text("c,d\n")
    for _ in range(2):
        assert run("paths.pl", "--facts", ".", "-o", "answers.txt")[0] == 0


def test_output_is_compressed_by_its_name(run):
    program = "0.5::n(X) :- between(1,200000,X). query(n(_))."  # More than one frame
    plain = run("-", "--format", "csv", text=program)[1]
    for name in ("n.csv.gz", "n.csv.zst"):
        assert run("-", "--format", "csv", "-o", name, text=program) == (0, "", "")
        assert Path(name).stat().st_size < len(plain) / 4
        assert (
            run("--facts", f"probability::n(arg1)={name}", "--query", "n(200000)")[1] == "n(200000):\t0.5\n"
        )
    assert gzip.decompress(Path("n.csv.gz").read_bytes()).decode() == plain
    assert run("save", "paths.pl", "-o", "facts.mldb.gz")[0] == 2


def test_the_memory_limit_covers_reading(run):
    Path("large.pl.gz").write_bytes(gzip.compress(b"\n" * 2**20) * 900)
    status, _, messages = run("large.pl.gz", "--memory", "100M")
    assert status == 3
    assert "the memory limit ended the run while the program was being read" in messages
