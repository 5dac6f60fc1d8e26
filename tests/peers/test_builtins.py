"""Each built-in and library predicate of ProbLog gives ProbLog's answer, or is refused by name."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from compare_with_problog import agree, ask_problog

HERE = Path(__file__).parent
COMMAND = Path(os.environ.get("MAYBELOG", HERE.parents[1] / "build" / "maybelog")).resolve()

UNEXPORTED = r"\b(make_list|sub_list|unzip|zip)\("

FACTS = """
0.3::a.  0.4::b.  b :- a.
0.6::e(1).  0.8::e(2).  n(1).  n(2).  n(3).
pair(7,2).  pair(-7,2).  pair(7,-2).  real(2.5).  real(-3.75).  real(2).
kind(1,1).  kind(2,1.5).  kind(3,p).  kind(4,q).  kind(5,f(p)).  kind(6,[p]).
nth(1,_).  nth(2,f(_)).  nth(3,p).  wide(1,2,3,4,5,6,7,8).  side(1,<).  side(2,=).  side(3,>).
add(A,B,C,S) :- S is A+B+C.  add(A,B,C,D,S) :- S is A+B+C+D.  add(A,B,C,D,E,S) :- S is A+B+C+D+E.
"""


def constructs(refused):
    preamble = ""
    for line in (HERE / "builtins.txt").read_text().splitlines():
        if line.startswith(":-"):
            preamble = line
        elif line and not line.startswith("# ") and line.startswith("refused ") == refused:
            name, body = line.removeprefix("refused ").split(maxsplit=1)
            yield pytest.param(name, f"{preamble}{FACTS}r(X) :- {body}.\nquery(r(_)).\n", id=name)


def run_maybelog(program):
    return subprocess.run(
        [COMMAND, "-", "--format", "jsonl"], input=program, capture_output=True, text=True, timeout=60
    )


def unquoted(answers):
    return {re.sub("['\"]", "", atom).replace(" ", ""): value for atom, value in answers.items()}


@pytest.mark.filterwarnings("ignore:The use of '=='")
@pytest.mark.parametrize(("name", "program"), list(constructs(refused=False)))
def test_the_answer_is_problogs(name, program, monkeypatch):
    monkeypatch.chdir(HERE)
    theirs = ask_problog(re.sub(UNEXPORTED, r"'_lists_\1'(", program), seconds=2)
    assert isinstance(theirs, dict), theirs
    assert any(theirs.values()), f"the program for {name} shows nothing"
    run = run_maybelog(program)
    assert run.returncode == 0, run.stderr
    ours = unquoted({line["atom"]: line["probability"] for line in map(json.loads, run.stdout.splitlines())})
    assert agree(ours, unquoted(theirs)), f"{ours} != {theirs}"


@pytest.mark.parametrize(("name", "program"), list(constructs(refused=True)))
def test_the_refusal_names_it(name, program):
    # A construct that was merely unknown would now fail in silence.
    run = run_maybelog(":- unknown(fail). " + program)
    assert run.returncode == 1, run.stdout
    assert name in run.stderr.splitlines()[0]
