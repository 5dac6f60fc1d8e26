"""The parts of the benchmark. Each yields, case by case, what the systems did."""

import math
import re
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from bench import bnlearn, processes, selection
from bench.cases import Case, fixed
from bench.datalog import UnsupportedError
from bench.engine import Engine, same_probabilities
from bench.inputs import read_program
from bench.peers import problog, pyagrum, solvers, tcp
from bench.peers.gringo import Gringo
from bench.peers.limits import Limits
from bench.peers.nemo import Nemo
from bench.results import SOLVED, UNSUPPORTED, Measure, Row, Rows

Measured = Iterator[tuple[str, Row]]

CASES_PER_SCENARIO = 12  # Unless the run is full
SLOW_POLICY_SECONDS = 5  # Unless the run is full: a policy that lists trees is either quick or hopeless
STARTS = 200
SMALL_PROGRAM = """\
0.1::burglary.
0.2::earthquake.
0.7::awake(ann).
0.4::awake(bob).
0.9::alarm :- burglary.
0.3::alarm :- earthquake.
calls(X) :- alarm, awake(X).
evidence(calls(ann)).
query(burglary).
query(calls(bob)).
"""


@dataclass(frozen=True)
class Bench:
    engine: Engine
    limits: Limits
    cases: dict[str, Case]
    pattern: re.Pattern[str]
    """Only cases whose names hold it are run."""
    chosen: list[str]
    """If there are any, they take the place of a part's own cases."""
    rounds: int
    full: bool
    kept: Rows = field(default_factory=dict)
    """ProbLog's earlier measures, which stand in for running it again."""

    def pick(self, names: Iterable[str]) -> list[Case]:
        return [self.cases[name] for name in self.chosen or names if self.pattern.search(name)]

    def select(self, wanted: selection.Selection) -> list[Case]:
        return self.pick(wanted.among(self.cases))


def measure_start(bench: Bench) -> Measured:
    scratch = bench.engine.scratch
    (scratch / "small.pl").write_text(SMALL_PROGRAM)
    case = Case("ten lines", scratch, fixed(["small.pl"]))

    def time_nothing() -> float:
        return processes.run(["/bin/true"], scratch, scratch / "nothing.txt", 10, weigh=False).seconds

    ours = bench.engine.inspect(case)
    ours.seconds, empty = _medians([lambda: bench.engine.time(case), time_nothing], STARTS)
    yield case.name, {"maybelog": ours, "empty process": Measure(SOLVED, empty)}


def measure_gringo(bench: Bench) -> Measured:
    for case in bench.select(selection.GRINGO):
        yield case.name, _against_datalog(bench, case, "gringo", Gringo, bench.engine.time)


def measure_nemo(bench: Bench) -> Measured:
    for case in bench.select(selection.NEMO):
        yield case.name, _against_datalog(bench, case, "Nemo", Nemo, bench.engine.time_one_thread)


def _against_datalog(
    bench: Bench, case: Case, name: str, system: type[Gringo | Nemo], time_ours: Callable[[Case], float]
) -> Row:
    ours = bench.engine.inspect(case)
    try:
        peer = system(case, bench.engine.scratch, bench.limits)
    except UnsupportedError:
        return {"maybelog": ours, name: Measure(UNSUPPORTED)}
    theirs = peer.run()
    our_times, their_times = [], [theirs.seconds]
    if ours.solved and theirs.solved:
        theirs.agrees = peer.found_just(bench.engine.answers())
    for turn in range(bench.rounds if ours.solved else 0):
        if turn and theirs.solved:
            their_times.append(peer.run().seconds)
        our_times += [time_ours(case) for _ in range(3)]
    ours.seconds = statistics.median(our_times or [ours.seconds])
    theirs.seconds = statistics.median(their_times)
    return {"maybelog": ours, name: theirs}


def measure_scaling(bench: Bench) -> Measured:
    for case in bench.select(selection.SCALING):
        yield case.name, _by_threads(bench, case)


def _by_threads(bench: Bench, case: Case) -> Row:
    one, two = (bench.engine.inspect(case, "--threads", threads) for threads in "12")
    if one.solved and two.solved:
        timers = [partial(bench.engine.time, case, "--threads", threads) for threads in "12"]
        one.seconds, two.seconds = _medians(timers, bench.rounds)
    return {"one thread": one, "two threads": two}


def measure_smokers(bench: Bench) -> Measured:
    for case in bench.select(selection.SMOKERS):
        is_yardstick = case.name.endswith(selection.SMOKERS_YARDSTICK)
        yield (
            case.name,
            _against_problog(bench, case) if is_yardstick else {"maybelog": bench.engine.measure(case)},
        )


def measure_problog(bench: Bench) -> Measured:
    for case in bench.select(selection.PROBLOG):
        yield case.name, _against_problog(bench, case)


def _against_problog(bench: Bench, case: Case) -> Row:
    ours = bench.engine.measure(case)
    ours.figures["plain"] = problog.is_plain(case)
    if case.name in bench.kept:
        return bench.kept[case.name] | {"maybelog": ours}
    answers = bench.engine.answers() if ours.solved else None
    try:
        return {"maybelog": ours} | problog.race(case, bench.engine.scratch, bench.limits, answers)
    except UnsupportedError:
        return {"maybelog": ours} | {name: Measure(UNSUPPORTED) for name in problog.BACK_ENDS}


def measure_bayes(bench: Bench) -> Measured:
    for case in bench.pick(f"bnlearn/{name}" for name in bnlearn.NETWORKS):
        ours = bench.engine.measure(case, "--threads", "1")
        bif, scratch = case.folder / bnlearn.BIF, bench.engine.scratch
        theirs = pyagrum.all_marginals(bif, scratch, bench.limits, bench.rounds, bench.engine.answers())
        yield case.name, {"maybelog": ours, "pyAgrum": theirs}


def measure_tenfold(bench: Bench) -> Measured:
    for case in bench.pick(selection.TENFOLD):
        small, large = (bench.engine.measure(each) for each in (case, bench.cases[f"{case.name}0"]))
        yield case.name, {"as named": small, "tenfold": large}


def measure_stages(bench: Bench) -> Measured:
    scenarios = defaultdict(list)
    # These have parts of their own, and take long to write.
    for case in bench.pick(name for name in bench.cases if not name.startswith(("bnlearn/", "narrow/"))):
        scenarios[case.name.partition("/")[0]].append(case)
    for cases in scenarios.values():
        stride = 1 if bench.full else math.ceil(len(cases) / CASES_PER_SCENARIO)
        for case in cases[::stride]:
            yield case.name, {"maybelog": bench.engine.inspect(case)}


def measure_collapse(bench: Bench) -> Measured:
    engine = bench.engine if bench.full else replace(bench.engine, limit=SLOW_POLICY_SECONDS)
    for case in bench.select(selection.COLLAPSE):
        row = {"fact": engine.measure(case, "--collapse", "fact")}
        expected = engine.answers()
        for policy in ("node", "none"):
            row[policy] = engine.measure(case, "--collapse", policy)
            if row[policy].solved and row["fact"].solved:
                row[policy].agrees = same_probabilities(expected, engine.answers())
        yield case.name, row


def measure_paper(bench: Bench) -> Measured:
    for case in _paper_cases(bench):
        row = {"fact": _on_one_thread(bench, case, "fact")}
        expected = bench.engine.answers() if row["fact"].solved else None
        for policy in ("none", "node"):
            row[policy] = _on_one_thread(bench, case, policy)
            if row[policy].solved and expected is not None:
                row[policy].agrees = same_probabilities(expected, bench.engine.answers())
        yield case.name, row | tcp.compare(case, bench.engine, bench.limits, expected)


def measure_solvers(bench: Bench) -> Measured:
    for case in _paper_cases(bench):
        ours = bench.engine.inspect(case, "--threads", "1")
        expected = bench.engine.answers() if ours.solved else None
        yield case.name, {"maybelog": ours} | solvers.compare(case, bench.engine, bench.limits, expected)


def _paper_cases(bench: Bench) -> list[Case]:
    if bench.chosen:
        return bench.pick([])
    graphs = (bench.cases[name] for name in selection.PAPER_SMOKERS.among(bench.cases))
    smokers = (graph.at_depth(depth) for graph in graphs for depth in selection.PAPER_DEPTHS)
    return bench.select(selection.PAPER_LUBM) + [case for case in smokers if bench.pattern.search(case.name)]


def _on_one_thread(bench: Bench, case: Case, policy: str) -> Measure:
    measure = bench.engine.inspect(case, "--collapse", policy, "--threads", "1")
    if measure.solved:
        (measure.seconds,) = _medians(
            [partial(bench.engine.time_one_thread, case, "--collapse", policy)], bench.rounds
        )
    return measure


def measure_proofs(bench: Bench) -> Measured:
    for case in bench.select(selection.PROOFS):
        yield case.name, {f"top {count}": bench.engine.top_proofs(case, count) for count in (1, 20)}


def measure_growth(bench: Bench) -> Measured:
    for case in bench.pick(selection.GROWTH):
        ours = bench.engine.measure(case)
        program = read_program(case.folder, case.arguments)
        ours.figures["facts"] = sum(not clause.body for clause in program.clauses) + sum(
            1 for _ in program.facts()
        )
        yield case.name, {"maybelog": ours}


def _medians(timers: Sequence[Callable[[], float]], rounds: int) -> list[float]:
    """The timers take turns, so that a slow spell of the machine meets them all."""
    turns = [[timer() for timer in timers] for _ in range(rounds)]
    return [statistics.median(times) for times in zip(*turns, strict=True)]


PARTS: dict[str, Callable[[Bench], Measured]] = {
    "start": measure_start,
    "gringo": measure_gringo,
    "nemo": measure_nemo,
    "scaling": measure_scaling,
    "smokers": measure_smokers,
    "problog": measure_problog,
    "bayes": measure_bayes,
    "tenfold": measure_tenfold,
    "stages": measure_stages,
    "collapse": measure_collapse,
    "paper": measure_paper,
    "solvers": measure_solvers,
    "proofs": measure_proofs,
    "growth": measure_growth,
}
