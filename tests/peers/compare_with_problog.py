"""Runs programs through maybelog and ProbLog, and lets enumeration settle each disagreement.

The programs come from write_programs, and hold the oracle's answers as comments. The exit status is 1 if
maybelog differs from the oracle anywhere. `scripts/test problog` sets everything up.
"""

import argparse
import collections
import json
import math
import re
import signal
import subprocess
import sys
import warnings
from pathlib import Path

from problog import get_evaluatable
from problog.engine import DefaultEngine
from problog.logic import Term
from problog.program import PrologString

# Each outcome is a dict from atoms to probabilities, or a string that says why there is none.
REFUSED = "refused"
TIMED_OUT = "out of time"
AGREEMENT = "all three agree"

# ProbLog lacks these, so it is given them in terms of what it has.
ADDITIONS = """
:- use_module(library(lists)).
aggregate_all(count,G,N) :- all_or_none(x,G,L), length(L,N).
aggregate_all(sum(E),G,N) :- all_or_none(E,G,L), sum_list(L,N).
aggregate_all(max(E),G,N) :- all(E,G,L), max_list(L,N).
aggregate_all(min(E),G,N) :- all(E,G,L), min_list(L,N).
aggregate_all(bag(T),G,L) :- all_or_none(T,G,L).
aggregate_all(set(T),G,S) :- all_or_none(T,G,L), sort(L,S).
msort(L,S) :- all_or_none(X-I,(length(L,N), between(1,N,I), nth1(I,L,X)),P), sort(P,Q), firsts(Q,S).
firsts([],[]).
firsts([X-_|P],[X|S]) :- firsts(P,S).
"""


def ask_oracle(text):
    if "%% error" in text:
        return REFUSED
    return {atom: float(probability) for atom, probability in re.findall(r"%% answer (\S+) (\S+)", text)}


def ask_maybelog(command, path):
    run = subprocess.run([command, path, "--format", "jsonl"], capture_output=True, text=True, timeout=60)
    if run.returncode != 0:
        return REFUSED if run.returncode == 1 else f"exit status {run.returncode}"
    return {answer["atom"]: answer["probability"] for answer in map(json.loads, run.stdout.splitlines())}


def run_problog(text):
    """Grounds each query on its own, since ProbLog's answers to one can depend on those before it."""
    engine = DefaultEngine()
    database = engine.prepare(PrologString(text))
    answers = {}
    for (query,) in engine.query(database, Term("query", None)):
        formula = DefaultEngine().ground_all(database, queries=[query])
        for atom, probability in get_evaluatable("sdd").create_from(formula).evaluate().items():
            answers[str(atom).replace(" ", "")] = probability
    return answers


def ask_problog(text, seconds):
    """The limit is in processor time, so that a busy machine changes no verdict."""
    signal.signal(signal.SIGPROF, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        return run_problog(text)
    except KeyboardInterrupt:
        if signal.getitimer(signal.ITIMER_PROF)[0] > 0:
            raise
        return TIMED_OUT
    except Exception as error:
        return f"{REFUSED}: {type(error).__name__}"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def agree(left, right):
    if isinstance(left, str) or isinstance(right, str):
        return str(left).startswith(REFUSED) and str(right).startswith(REFUSED)
    return all(
        math.isclose(left.get(atom, 0), right.get(atom, 0), rel_tol=1e-9, abs_tol=1e-12)
        for atom in left.keys() | right.keys()
    )


def verdict(path, command, seconds):
    text = path.read_text()
    truth = ask_oracle(text)
    ours = ask_maybelog(command, path)
    if not agree(ours, truth) and not (ours == REFUSED and "%% tolerate" in text):
        return "MAYBELOG IS WRONG"
    needs_additions = re.search("aggregate_all|msort", text)
    theirs = ask_problog(text + ADDITIONS if needs_additions else text, seconds)
    if agree(theirs, ours):
        return AGREEMENT
    if isinstance(theirs, str) and needs_additions:
        return "ProbLog lacks a predicate, and gives no answer with its stand-in"
    if re.search(r"(atom_concat|atom_length|atom_chars|sub_atom)\(", text):
        return "ProbLog lacks a predicate on text"
    if isinstance(theirs, str):
        return f"ProbLog gives no answer ({theirs})"
    if ours == REFUSED:
        return "ProbLog answers what maybelog refuses"
    return "ProbLog differs from enumeration"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", help="the maybelog command")
    parser.add_argument("folder", type=Path, help="the programs")
    parser.add_argument("--seconds", type=float, default=1, help="ProbLog's limit for one program")
    arguments = parser.parse_args()

    warnings.filterwarnings("ignore", module="problog")
    names = collections.defaultdict(list)
    for path in sorted(arguments.folder.glob("*.pl")):
        # ProbLog has no --depth.
        if "%% depth" not in path.read_text():
            names[verdict(path, arguments.command, arguments.seconds)].append(path.name)

    for kind, members in sorted(names.items(), key=lambda entry: -len(entry[1])):
        print(f"{len(members):6}  {kind}" + ("" if kind == AGREEMENT else ": " + " ".join(members)))
    return 1 if "MAYBELOG IS WRONG" in names or not names else 0


if __name__ == "__main__":
    sys.exit(main())
