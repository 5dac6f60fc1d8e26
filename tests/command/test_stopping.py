import json
import os
import pty
import select
import signal
from pathlib import Path

import pytest


def read_until(terminal, words):
    seen = b""
    while words not in seen:
        assert select.select([terminal], [], [], 120)[0], seen
        seen += os.read(terminal, 4096)
    return seen


def test_a_timeout_prints_bounds_and_no_progress_into_a_pipe(run):
    status, output, messages = run("hopeless.pl", "--timeout", "1.5", "--format", "jsonl")
    assert status == 3
    assert json.loads(output)["kind"] == "bounds"
    assert messages.startswith("note: the time limit")
    assert messages.count("\n") == 1


def test_a_terminal_shows_progress_and_ctrl_c_prints_bounds(start):
    terminal, its_other_end = pty.openpty()
    process = start("hopeless.pl", stderr=its_other_end)
    read_until(terminal, b"gap")
    process.send_signal(signal.SIGINT)
    assert b" \rnote: Ctrl-C" in read_until(terminal, b"Ctrl-C")  # The line is blanked first.
    assert process.stdout.read().endswith("(bounds)\n")
    assert process.wait() == 3
    os.close(terminal)
    os.close(its_other_end)


def test_ctrl_c_while_reading_ends_at_once(start):
    os.mkfifo("slow.pl")
    before = set(os.listdir())
    process = start("slow.pl", "-o", "out.txt")
    with Path("slow.pl").open("w"):
        process.send_signal(signal.SIGINT)
        assert process.wait() == 3
    assert "answers are missing" in process.stderr.read()
    assert set(os.listdir()) == before


def test_ctrl_c_while_writing_ends_at_once(start):
    process = start("many.pl")
    process.stdout.readline()
    process.send_signal(signal.SIGINT)
    assert process.wait() == 3


def test_a_timeout_covers_reading(start):
    process = start("-", "--timeout", "0.1")
    assert process.wait() == 3
    assert "time limit" in process.stderr.read()


@pytest.mark.parametrize("last_rule", ["\\+ f(X0), {each}", "{each}, _ is X0+1"])
def test_a_timeout_covers_rewriting(run, last_rule):
    """The predicate is called in 2^24 ways."""
    names = [f"X{i}" for i in range(24)]
    head, turned = (f"p({','.join(order)})" for order in (names, names[1:] + names[:1]))
    body = last_rule.format(each=", ".join(f"e({name})" for name in names))
    text = f"e(1). 0.5::f(1). {head} :- {turned}. {head} :- e(X0), {head}. {head} :- {body}. query({head})."
    status, _, messages = run("-", "--timeout", "0.3", text=text)
    assert status == 3
    assert "time limit" in messages


def test_endless_growth_is_refused_but_large_data_is_not(run):
    endless = "p(1). p(M) :- p(N), between(1,3200,K), M is 3200*N+K. q :- p(_). query(q)."
    status, _, messages = run("-", text=endless)
    assert status == 1
    assert "10000000 facts" in messages
    large = "p(X,0) :- between(1,5100000,X). p(X,1) :- p(X,N), N is 0. q :- p(_,_). query(q)."
    assert run("-", text=large) == (0, "q:\t1\n", "")
