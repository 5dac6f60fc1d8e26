"""Saved databases, here and on a real cluster."""

import signal

import pytest
from samples import by_atom, close_to

import maybelog
from maybelog import Program

RULES = "two(X,Z) :- edge(X,Y), edge(Y,Z). far(X,N) :- two(X,Z), place(Z,P), N is P+1000."


def save(path, nodes=3000):
    program = Program()
    edges = [(f"n{node}", f"n{node * step % nodes}") for node in range(nodes) for step in (2, 3, 7)]
    program.add_rows("edge", edges, [0.5] * len(edges))
    program.add_rows("place", [(f"n{node}", node % 5) for node in range(nodes)])
    program.save(path)


@pytest.fixture
def program(tmp_path):
    save(tmp_path / "facts.mldb")
    opened = Program(RULES)
    opened.add_facts(tmp_path / "facts.mldb")
    return opened


def assert_same(found, expected):
    assert [answer.atom for answer in found] == [answer.atom for answer in expected]
    assert by_atom(found) == close_to(by_atom(expected))


def test_choices_stay_exclusive(tmp_path):
    dice = Program("0.5::not_stored.")
    dice.add_rows("shows", [(1, "a"), (1, "b"), (2, "a")], [0.6, 0.4, 0.5], key=1)
    dice.save(tmp_path / "dice")
    program = Program("0.5::shows(3,a); 0.5::shows(3,b). any(D) :- shows(D,_). :- unknown(fail).")
    program.add_facts(tmp_path / "dice")
    assert by_atom(program.query("any(D)")) == close_to({"any(1)": 1, "any(2)": 0.5, "any(3)": 1})
    assert program.query("not_stored")[0].probability == 0


@pytest.mark.parametrize(
    ("query", "options"), [("two(X,Z)", {}), ("far(X,N)", {}), ("two(n1,Z)", {"best": 3})]
)
def test_workers_answer_the_slices(program, client, query, options):
    program.add_rows("edge", [("n1", "new"), ("new", "newer")], [0.5, 0.5])
    sliced = program.query(query, client=client, **options)
    assert sliced.statistics.counts["slices"] > 1
    assert_same(sliced, program.query(query, **options))


def test_a_killed_worker_loses_nothing(program, cluster, client):
    victim = cluster.workers[0]

    def kill_in_mid_run(progress):
        if progress.stage == "slices" and victim.poll() is None:
            victim.kill()
            victim.wait()

    answers = program.query("two(X,Z)", client=client, progress=kill_in_mid_run)
    assert victim.returncode == -signal.SIGKILL
    assert_same(answers, program.query("two(X,Z)"))


@pytest.mark.parametrize("change", [lambda path: path.unlink(), lambda path: save(path, nodes=10)])
def test_a_worker_that_sees_another_file_is_named(program, client, tmp_path, change):
    change(tmp_path / "facts.mldb")
    with pytest.raises(maybelog.Error, match=r"the worker tcp://127\.0\.0\.1:\d+ does not see the client's"):
        program.query("two(X,Z)", client=client)


def test_items_read_it_on_the_workers(program, client):
    (outcome,) = program.query_each(["0.5::edge(start,n1)."], "two(start,n2)", client=client)
    assert outcome.answers[0].probability == pytest.approx(0.25)
