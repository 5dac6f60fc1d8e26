"""Measures maybelog beside its rivals. The exit status is 1 if any answers differ."""

import argparse
import re
import shutil
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from bench.bnlearn import bnlearn_cases
from bench.cases import Case, generated_cases, suite_cases
from bench.engine import Engine
from bench.parts import PARTS, Bench
from bench.peers.limits import Limits
from bench.peers.solvers import d_tree_program
from bench.processes import ROOT
from bench.public_data import public_cases
from bench.report.page import publish
from bench.report.tables import TABLES, duration
from bench.results import Results
from bench.setting import describe_setting

PEERS = {
    "gringo": "gringo",
    "smokers": "ProbLog",
    "problog": "ProbLog",
    "bayes": "pyAgrum",
    "nemo": "Nemo",
    "paper": "ProbLog",
    "solvers": "Ganak",
}
"""By the part that needs them."""


def _existing(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"there is no {text}")
    return Path(text).resolve()


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text} is not a positive whole number")
    return int(text)


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(str(error)) from error


def _read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all); or publish")
    add("-k", dest="pattern", type=_pattern, default="", help="only the cases whose names match")
    add("--cases", nargs="+", default=[], metavar="NAME", help="these in place of a part's own cases")
    add("--data", type=_existing, metavar="FOLDER", help="the public data sets")
    add("--suites", type=_existing, nargs="+", default=[], metavar="FOLDER", help="more cases, in cases.tsv")
    add(
        "--full", action="store_true", help="every case, and the whole limit for the slower collapse policies"
    )
    add("--limit", type=_positive, default=30, metavar="S", help="for a run of maybelog (default: 30)")
    add("--peer-limit", type=_positive, default=60, metavar="S", help="for a run of a peer (default: 60)")
    add("--peer-memory", type=_positive, default=6, metavar="GB", help="for a run of a peer (default: 6)")
    add("--rounds", type=_positive, default=3, metavar="N", help="for medians of long runs (default: 3)")
    add("--keep-problog", action="store_true", help="reuse ProbLog's times from the results file")
    add(
        "--results",
        type=Path,
        default=ROOT / "build" / "results.json",
        metavar="FILE",
        help="kept up to date",
    )
    add("--work", type=_existing, metavar="FOLDER", help="keep the generated and translated files there")
    add("--maybelog", type=_existing, default=str(ROOT / "build" / "maybelog"), metavar="FILE")
    options = parser.parse_intermixed_args()
    if unknown := set(options.parts) - {*PARTS, "publish"}:
        parser.error(f"there is no part {min(unknown)}; the parts are {', '.join(PARTS)} and publish")
    return options


def _gather_cases(options: argparse.Namespace, work: Path) -> dict[str, Case]:
    cases = [*generated_cases(work), *bnlearn_cases(work)]
    if options.data:
        cases += public_cases(options.data, work, options.maybelog)
    for folder in options.suites:
        cases += suite_cases(folder, options.data)
    return {case.name: case for case in cases}


def _set_up(options: argparse.Namespace, work: Path) -> Bench:
    cases = _gather_cases(options, work)
    if unknown := set(options.cases) - set(cases):
        sys.exit(f"there is no case {min(unknown)}; does it need --data or --suites?")
    return Bench(
        engine=Engine(options.maybelog, work, options.limit),
        limits=Limits(options.peer_limit, options.peer_memory),
        cases=cases,
        pattern=options.pattern,
        chosen=options.cases,
        rounds=options.rounds,
        full=options.full,
    )


def _check_tools(parts: list[str], setting: dict[str, str], command: Path) -> None:
    missing = {PEERS[part] for part in parts if part in PEERS} - set(setting)
    missing |= {tool for tool in ("time", "prlimit") if not shutil.which(tool)}
    if "solvers" in parts and not d_tree_program(command).exists():
        missing.add(str(d_tree_program(command)))
    if missing:
        sys.exit(f"not installed: {', '.join(sorted(missing))}; scripts/bench installs all that is needed")


def _run_part(part: str, bench: Bench, options: argparse.Namespace, results: Results) -> None:
    """A whole part replaces its earlier results. Some of its cases replace only their own."""
    earlier = results.parts.get(part, {})
    is_whole = not (options.pattern.pattern or options.cases or options.keep_problog)
    rows = results.parts[part] = {} if is_whole else dict(earlier)
    for name, row in PARTS[part](replace(bench, kept=earlier) if options.keep_problog else bench):
        rows[name] = row
        results.save(options.results)
        outcomes = (f"{system} {m.status}, {duration(m.seconds)}" for system, m in row.items())
        print(f"{part}: {name}: {'; '.join(outcomes)}", file=sys.stderr)
    if rows:
        print(f"## {part}\n\n{TABLES[part](rows)}\n", flush=True)


def main() -> int:
    options = _read_options()
    results = Results.load(options.results)
    parts = [part for part in options.parts or PARTS if part in PARTS]
    if parts:
        results.setting = describe_setting(options.maybelog)
        _check_tools(parts, results.setting, options.maybelog)
        with tempfile.TemporaryDirectory(prefix="maybelog-bench-") as temporary:
            bench = _set_up(options, options.work or Path(temporary))
            for part in parts:
                _run_part(part, bench, options, results)
    if "publish" in options.parts:
        if not results.parts:
            sys.exit(f"there are no results in {options.results}")
        publish(results, ROOT / "docs" / "performance.md")
    rows = (row for part in parts for row in results.parts[part].values())
    return int(any(measure.agrees is False for row in rows for measure in row.values()))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("interrupted; the results so far are kept")
