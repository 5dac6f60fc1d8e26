import csv
import io
import json
from pathlib import Path

import pytest

ANSWERS = "path(a,b):\t0.5\npath(a,c):\t0.3\n"


def test_answers_go_to_standard_output_alone(run):
    assert run("paths.pl") == (0, ANSWERS, "")


@pytest.mark.parametrize(
    "arguments",
    [
        ["--query", "path(a,b)", "--query", "path(a,c)", "rules.pl"],
        ["--query=path(a,b)", "rules.pl", "--query", "path(a,c)"],
        ["--threads", "1", "--no-magic", "paths.pl", "--collapse", "node", "--threshold", "2"],
        ["--format", "csv", "--memory", "64GiB", "--timeout", "1e6", "--format", "text", "--", "paths.pl"],
        ["--sample", "--epsilon", "0.1", "--delta", "0.01", "--seed", "7", "--depth", "2", "paths.pl"],
    ],
)
def test_options_stand_before_or_after_files(run, arguments):
    assert run(*arguments) == (0, ANSWERS, "")


def test_all_inputs_form_one_program(run):
    Path("links.csv").write_text("from,to\nc,d\n")
    Path("graph.tsv").write_text("from\trelation\tto\nd\troad\te\n")
    Path("mined.txt").write_text("2\t1\t0.5\tlane(X,Y) <= road(X,Y)\n")
    Path("more.dlog").write_text("edge(A,B) :- lane(A,B)\n")
    data = [
        "--facts",
        "edge=links.csv",
        "--triples",
        "graph.tsv",
        "--header",
        "yes",
        "--anyburl",
        "mined.txt",
    ]
    assert run(*data, "rules.pl", "more.dlog", "-", text="query(path(a,e)).") == (0, "path(a,e):\t0.15\n", "")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "name a program file"),
        (["paths.pl", "--thread", "2"], "did you mean --threads?"),
        (["paths.pl", "-x"], "no option -x"),
        (["paths.pl", "--\x1b[2J"], "no option --?[2J"),
        (["paths.pl", "--query"], "--query"),
        (["paths.pl", "--format", "xml"], "text, csv, tsv or jsonl"),
        (["paths.pl", "--depth", "-1"], "whole number"),
        (["paths.pl", "--threads", "2x"], "whole number"),
        (["paths.pl", "--epsilon", "nan"], "from 0 to 1"),
        (["paths.pl", "--delta", "0"], "above 0"),
        (["paths.pl", "--timeout", "1m"], "seconds"),
        (["paths.pl", "--memory", "500"], "such as 500M"),
    ],
)
def test_a_wrong_call_has_status_2(run, arguments, words):
    status, output, messages = run(*arguments)
    assert (status, output) == (2, "")
    assert words in messages


def test_a_fault_has_status_1_and_starts_with_its_place(run):
    Path("bad.pl").write_text("a.\nb :- a c.\n")
    status, output, messages = run("bad.pl")
    assert (status, output) == (1, "")
    assert messages.startswith("bad.pl:2:8: error: ")


def test_notes_are_shown_even_if_a_fault_follows(run):
    Path("mined.txt").write_text("2\t1\t0.5\tr(X,a) <= \n")
    status, _, messages = run("--anyburl", "mined.txt", "--query", "r(")
    assert status == 1
    assert "skipped 1 rule" in messages


def test_a_program_without_a_query_gets_a_note(run):
    status, output, messages = run("rules.pl")
    assert (status, output) == (0, "")
    assert "--query" in messages


def test_a_file_counts_once_however_it_is_reached(run):
    Path("main.pl").write_text(":- consult(paths).")
    assert run("paths.pl", "main.pl") == (0, ANSWERS, "")
    assert run("main.pl", "./paths.pl") == (
        0,
        ANSWERS,
        "note: ./paths.pl was read already, and counts once\n",
    )


def test_statistics_go_to_standard_error(run):
    status, output, messages = run("paths.pl", "--stats")
    assert (status, output) == (0, ANSWERS)
    assert "peak MB" in messages
    assert "derivations" in messages


def test_help_and_version(run):
    status, output, messages = run("--help")
    assert (status, messages) == (0, "")
    assert "--epsilon" in output
    assert run("--version")[1].startswith("maybelog ")


def test_other_tools_read_the_formats(run):
    program = r"""0.5::p('a,"b"\\\n', -1.5). query(p(_,_))."""
    answer = json.loads(run("-", "--format", "jsonl", text=program)[1])
    assert answer["args"] == ['a,"b"\\\n', -1.5]
    (row,) = csv.DictReader(io.StringIO(run("-", "--format", "csv", text=program)[1]))
    assert (row["atom"], row["arg1"], row["probability"]) == (answer["atom"], answer["args"][0], "0.5")
