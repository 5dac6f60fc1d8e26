"""Fixtures that drive the built command. MAYBELOG names it."""

import os
import subprocess
from pathlib import Path

import pytest

COMMAND = Path(os.environ.get("MAYBELOG", Path(__file__).parents[2] / "build" / "maybelog")).resolve()

PATHS = """
0.5::edge(a,b). 0.6::edge(b,c).
path(X,Y) :- edge(X,Y).
path(X,Y) :- path(X,Z), edge(Z,Y).
"""

# More answers than a pipe holds.
MANY = "0.5::n(X) :- between(1,20000,X). query(n(_))."

# Reachability in a complete graph, which no method counts exactly.
HOPELESS = """
0.02::edge(X,Y) :- between(1,60,X), between(1,60,Y).
reached(1).
reached(Y) :- reached(X), edge(X,Y).
query(reached(60)).
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts the command in a folder that holds the programs above."""
    monkeypatch.chdir(tmp_path)
    Path("rules.pl").write_text(PATHS)
    Path("paths.pl").write_text(PATHS + "query(path(a,_)).")
    Path("many.pl").write_text(MANY)
    Path("hopeless.pl").write_text(HOPELESS)
    processes = []

    def start_command(*arguments, **settings):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        processes.append(subprocess.Popen([COMMAND, *arguments], encoding="utf-8", **(pipes | settings)))
        return processes[-1]

    yield start_command
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def run(start):
    """Runs the command to its end, and gives its status, output and messages."""

    def run_command(*arguments, text="", **settings):
        process = start(*arguments, **settings)
        output, messages = process.communicate(text, timeout=120)
        return process.returncode, output, messages

    return run_command
