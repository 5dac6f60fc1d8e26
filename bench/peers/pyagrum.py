"""pyAgrum's junction tree on one thread, from a BIF file to all marginals. Python's start is not charged."""

import json
import sys
from pathlib import Path

from bench import processes
from bench.datalog import Atom, text_constant
from bench.engine import Answers, same_probabilities
from bench.peers.limits import Limits
from bench.results import Measure

MAIN = """
import json, statistics, sys, time
import pyagrum

def solve():
    start = time.process_time()
    network = pyagrum.loadBN(sys.argv[1])
    inference = pyagrum.LazyPropagation(network)
    inference.setNumberOfThreads(1)
    inference.makeInference()
    marginals = [inference.posterior(node).tolist() for node in network.nodes()]
    seconds = time.process_time() - start
    variables = map(network.variable, network.nodes())
    return seconds, {v.name(): dict(zip(v.labels(), m)) for v, m in zip(variables, marginals)}

pyagrum.setNumberOfThreads(1)
runs = [solve() for _ in range(int(sys.argv[2]))]
json.dump([statistics.median(seconds for seconds, _ in runs), runs[0][1]], sys.stdout)
"""
PRECISION = 1e-5  # It reads a table's numbers as floats, and does not make its rows add up to 1.


def all_marginals(bif: Path, scratch: Path, limits: Limits, rounds: int, ours: Answers) -> Measure:
    output = scratch / "pyagrum.json"
    command = limits.impose([sys.executable, "-c", MAIN, str(bif), str(rounds)])
    measure = limits.judge(processes.run(command, scratch, output, limits.wall_seconds))
    if measure.solved:
        measure.seconds, marginals = json.loads(output.read_text(encoding="utf-8"))
        theirs = {
            Atom(text_constant(variable), (text_constant(value),)): probability
            for variable, values in marginals.items()
            for value, probability in values.items()
        }
        measure.answers = len(theirs)
        measure.agrees = same_probabilities(ours, theirs, PRECISION)
    return measure
