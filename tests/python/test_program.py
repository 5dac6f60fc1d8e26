"""Asking: options, limits, faults, branches, explanations and the command."""

import concurrent.futures
import html
import json
import pickle
import subprocess
import sys

import pytest
from samples import EDGES, HOPELESS, PATHS, by_atom, close_to, ctrl_c

import maybelog
from maybelog import Program


def test_answers_are_a_sequence_of_typed_records():
    answers = Program("0.5::p(1,2.5,'A b',f(x)). p(2,0,c,[]).").query("p(A,B,C,D)")
    assert answers[0] == ("p(1,2.5,'A b',f(x))", 0.5, 0.5, 0.5, "exact", "p", (1, 2.5, "A b", "f(x)"))
    assert list(answers) == answers[:] == [answers[-2], answers[1]]
    assert (answers.stopped, answers.complete) == (None, True)
    assert json.loads(answers.format("jsonl").splitlines()[1])["args"] == [2, 0, "c", "[]"]
    assert list(pickle.loads(pickle.dumps(answers))) == list(answers)
    assert "&#x27;A b" in answers._repr_html_()
    with pytest.raises(IndexError):
        answers[2]


def test_every_kind_of_file(tmp_path):
    files = {
        "rules.pl": "all :- a(x), b(x,y), c(x), mined(x,y), logged(x). query(all).",
        "rules.dlog": "logged(X) :- a(X)\n",
        "a.csv": "name\nx\n",
        "triples.tsv": "x\tb\ty\t0.5\n",
        "c.csv": "x\n",
        "edb.conf": f"EDB0_predname=c\nEDB0_type=INMEMORY\nEDB0_param0={tmp_path}\nEDB0_param1=c\n",
        "mined.txt": "10\t5\t0.5\tmined(X,Y) <= b(X,Y)\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    program = Program()
    program.add_file(tmp_path / "rules.pl")
    program.add_file(tmp_path / "rules.dlog")
    program.add_facts(tmp_path / "a.csv", header=True)
    program.add_triples(tmp_path / "triples.tsv")
    program.add_edb(tmp_path / "edb.conf")
    program.add_anyburl(tmp_path / "mined.txt")
    program.add_query("a(X)")
    assert by_atom(program.query()) == {"all": 0.25, "a(x)": 1}


def test_options_reach_the_engine():
    program = Program(PATHS + EDGES)
    assert by_atom(program.query("path(a,c)", depth=1)) == {"path(a,c)": 0.2}
    assert len(program.query(all=True)) == 3
    ranked = sorted(program.query("path(X,Y)"), key=lambda answer: -answer.probability)
    assert list(program.query("path(X,Y)", best=2)) == ranked[:2]
    assert list(program.query("path(X,Y)", above=ranked[0].probability)) == ranked[:1]
    answers = program.query("path(a,c)", collapse="none", magic=False, threads=1, memory="20G")
    assert by_atom(answers) == close_to({"path(a,c)": 0.44})
    assert answers.statistics.counts["derivations"] > 0
    assert "counting" in [stage.name for stage in answers.statistics.stages]
    [answer] = Program(HOPELESS).query("reached(60)", sample=True, epsilon=0.1, delta=0.01, seed=3)
    assert answer.kind != "exact"
    assert answer.upper - answer.lower <= 0.1


@pytest.mark.parametrize(
    "option", [{"epsilon": 2}, {"depth": -1}, {"threads": "two"}, {"collapse": "all"}, {"memory": "lots"}]
)
def test_a_wrong_option_is_named(option):
    with pytest.raises(maybelog.UsageError, match=next(iter(option))):
        Program(EDGES).query("edge(a,b)", **option)


def test_an_unknown_option_is_refused():
    with pytest.raises(TypeError, match="time_out"):
        Program(EDGES).query("edge(a,b)", time_out=1)


def test_a_fault_has_its_place_and_adds_nothing():
    program = Program(EDGES)
    with pytest.raises(maybelog.InputError) as caught:
        program.add_text("0.9::edge(a,b).\n  2::edge(c,d).", "more.pl")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.file, error.line, error.column) == ("more.pl", 2, 3)
    assert error.cause in str(error)
    assert by_atom(program.query("edge(a,b)")) == {"edge(a,b)": 0.5}


def test_a_note_is_a_warning_at_the_callers_line():
    with pytest.warns(maybelog.Note, match="asks nothing") as notes:
        Program(EDGES).query()
    assert notes[0].filename == __file__


def test_a_limit_gives_bounds_or_an_error():
    program = Program(HOPELESS)
    with pytest.warns(maybelog.Note, match="time limit"):
        answers = program.query("reached(60)", timeout=0.3)
    assert answers.stopped == "timeout"
    assert all(answer.kind == "bounds" for answer in answers)
    with pytest.raises(maybelog.LimitError) as caught:
        program.compile("reached(60)", inputs="link", timeout=0.3)
    assert caught.value.reason == "timeout"


def test_ctrl_c_stops_a_query_and_keeps_its_bounds():
    program = Program(HOPELESS)
    with ctrl_c(after=0.5) as caught:
        program.query("reached(60)")
    assert caught.value.answers.stopped == "interrupt"
    assert by_atom(program.query("link(1,2)")) == {"link(1,2)": 0.02}


def test_a_progress_function_can_end_the_run():
    def watch(progress):
        if progress.gap is not None and progress.gap < 1:
            raise StopIteration(progress.stage)

    with pytest.raises(StopIteration, match="counting"):
        Program(HOPELESS).query("reached(60)", progress=watch)


def test_data_serves_many_queries_as_it_grows(tmp_path):
    (tmp_path / "edge.csv").write_text("a,b,0.5\n")
    program = Program(PATHS)
    program.add_facts(tmp_path)
    assert by_atom(program.branch("0.5::edge(b,c).").query("path(a,c)")) == {"path(a,c)": 0.25}
    (tmp_path / "edge.csv").unlink()
    assert by_atom(program.query("path(a,X)")) == {"path(a,b)": 0.5}
    program.add_rows("edge", [("a", "b")], [0.5])
    assert by_atom(program.query("path(a,X)")) == {"path(a,b)": 0.75}


def test_threads_share_a_program_and_its_branches():
    program = Program(PATHS + EDGES)

    def ask(number):
        program.add_rows("other", [number])
        return program.branch(f"{number / 100}::edge(c,d).").query("path(a,d)")[0].probability

    with concurrent.futures.ThreadPoolExecutor(4) as threads:
        assert list(threads.map(ask, range(100))) == close_to([0.44 * n / 100 for n in range(100)])
    assert len(program.query("other(X)")) == 100


def test_an_explanation_is_data_text_and_a_drawing():
    program = Program(PATHS + EDGES)
    explanation = program.explain("path(a,c)", top=1, influences=2)
    [why] = explanation
    [proof] = why.proofs
    assert (why.answer.probability, why.covered, proof.probability) == close_to((0.44, 0.3, 0.3))
    assert (proof.steps[0].kind, proof.steps[0].atom, proof.steps[0].line) == ("rule", "path(a,c)", 3)
    assert [proof.steps[premise].atom for premise in proof.steps[0].premises] == ["path(a,b)", "edge(b,c)"]
    assert [influence.fact for influence in why.influences] == ["edge(a,c)", "edge(a,b)"]
    assert "edge(b,c)" in str(explanation)
    assert html.escape(explanation.format("html")) in explanation._repr_html_()
    assert program.explain("path(c,a)")[0].failures[0].goal == "edge(c,a)"


def test_exports_and_the_trigger_graph():
    program = Program(PATHS + EDGES)
    assert list(by_atom(Program(program.export("problog", "path(a,c)")).query()).values()) == close_to([0.44])
    assert "p cnf" in program.export("cnf", "path(a,c)")
    assert "'guard path'(a,c)." in program.export("rules", "path(a,c)")
    graph = program.trigger_graph("path(X,Y)", collapse="none")
    assert [(node.depth, node.parents) for node in graph.nodes] == [(1, ()), (2, (0,))]
    assert graph.nodes[1].facts == ("path(a,c)",)
    assert [graph.steps[root].atom for root in graph.nodes[1].trees] == ["path(a,c)"]


def test_the_package_holds_the_command():
    command = [sys.executable, "-m", "maybelog", "-", "--query", "path(a,c)"]
    assert subprocess.check_output(command, input=PATHS + EDGES, text=True).split() == ["path(a,c):", "0.44"]
