"""Programs and helpers that several test files use."""

import contextlib
import os
import signal
import threading
from pathlib import Path
from random import Random

import pytest

ROOT = Path(__file__).parents[2]

PATHS = """
path(X,Y) :- edge(X,Y).
path(X,Y) :- path(X,Z), edge(Z,Y).
"""
EDGES = "0.5::edge(a,b). 0.6::edge(b,c). 0.2::edge(a,c)."

# No method counts `reached(60)` exactly.
HOPELESS = """
0.02::link(X,Y) :- between(1,60,X), between(1,60,Y).
reached(1).
reached(Y) :- reached(X), link(X,Y).
"""


def tangle(name, size, seed=0):
    """An atom that is a random formula over `size` coins. Each few more coins double the time to count it."""
    random = Random(seed)
    coins = "".join(f"{random.uniform(0.1, 0.4):.2f}::coin({name},{number}). " for number in range(size))
    proofs = (
        ", ".join(f"coin({name},{number})" for number in random.sample(range(size), 3))
        for _ in range(3 * size)
    )
    return coins + "".join(f"tangle({name}) :- {proof}.\n" for proof in proofs)


def by_atom(answers):
    return {answer.atom: answer.probability for answer in answers}


def close_to(expected):
    return pytest.approx(expected, rel=1e-12)


@contextlib.contextmanager
def ctrl_c(after):
    """The signal comes from a Python thread, so it comes only if the GIL is released."""
    timer = threading.Timer(after, os.kill, [os.getpid(), signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            timer.start()
            yield caught
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
