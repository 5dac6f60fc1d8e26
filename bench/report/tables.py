"""The results of each part as Markdown."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from bench.peers.problog import BACK_ENDS
from bench.peers.solvers import FORMS
from bench.results import UNSUPPORTED, Measure, Row, Rows

STAGES = {"loading": "loading", "reasoning": "reasoning", "lineage": "lineage", "counting": "probability"}
"""The headings for the stages that `--stats` names."""


def start_table(rows: Rows) -> str:
    ours, empty = rows["ten lines"]["maybelog"], rows["ten lines"]["empty process"]
    cells = [_time(ours), _time(empty), duration(ours.seconds - empty.seconds)]
    return _table(["a program of ten lines", "an empty process", "difference"], [cells])


def datalog_table(peer: str, rows: Rows) -> str:
    lines = []
    for name, row in rows.items():
        ours, theirs = row["maybelog"], row[peer]
        figures = [_time(ours), _memory(ours), _time(theirs), _memory(theirs), _ratio(ours, theirs)]
        lines.append([name, f"{ours.answers:,}", *figures, _agreement(row)])
    return _table(["case", "answers", "maybelog", "memory", peer, "memory", "ratio", "same answers"], lines)


def scaling_table(rows: Rows) -> str:
    smallest = next(iter(rows.values()))["two threads"]
    lines = []
    for name, row in rows.items():
        one, two = row["one thread"], row["two threads"]
        lines.append([name, _time(two), _ratio(smallest, two), _memory(two), _time(one), _ratio(two, one)])
    return _table(
        ["case", "two threads", "against the first case", "memory", "one thread", "against two"], lines
    )


def smokers_table(rows: Rows) -> str:
    ours = [row["maybelog"] for row in rows.values()]
    graphs = f"all {len(ours)} graphs, {sum(measure.solved for measure in ours)} solved"
    lines = [["maybelog", graphs, duration(sum(measure.seconds for measure in ours))]]
    lines += [
        ["ProbLog", f"{name} alone", _time(best_back_end(row))] for name, row in rows.items() if len(row) > 1
    ]
    return _table(["system", "work", "time"], lines, left=2)


def problog_table(rows: Rows) -> str:
    lines = []
    for name, row in rows.items():
        ours, theirs = row["maybelog"], best_back_end(row)
        winner = next(
            (back_end for back_end in BACK_ENDS if row.get(back_end) is theirs and theirs.solved), ""
        )
        lines.append([name, _time(ours), _time(theirs), winner, _ratio(ours, theirs), _agreement(row)])
    compared = [row for row in rows.values() if best_back_end(row).status != UNSUPPORTED]
    groups = {
        "plain ProbLog files": [row for row in compared if row["maybelog"].figures["plain"]],
        "all": compared,
        "those that ProbLog solves": [row for row in compared if best_back_end(row).solved],
    }
    summary = [_summary(label, group) for label, group in groups.items() if group]
    return "\n\n".join(
        [
            _table(
                ["cases", "count", "maybelog solves", "ProbLog solves", "geometric mean", "least"], summary
            ),
            _table(["case", "maybelog", "ProbLog", "back end", "ratio", "same answers"], lines),
        ]
    )


def _summary(label: str, rows: list[Row]) -> list[str]:
    pairs = [(row["maybelog"], best_back_end(row)) for row in rows]
    ratios = [theirs.seconds / ours.seconds for ours, theirs in pairs]
    solved = [str(sum(pair[side].solved for pair in pairs)) for side in (0, 1)]
    return [label, str(len(rows)), *solved, _factor(statistics.geometric_mean(ratios)), _factor(min(ratios))]


def best_back_end(row: Row) -> Measure:
    """The one that solved the case, or else the one that tried the longest."""
    return max((row[name] for name in BACK_ENDS if name in row), key=lambda m: (m.solved, m.seconds))


def bayes_table(rows: Rows) -> str:
    lines, ratios = [], []
    for name, row in rows.items():
        ours, theirs = row["maybelog"], row["pyAgrum"]
        ratios.append(theirs.seconds / ours.seconds)
        lines.append([name, _time(ours), _time(theirs), _ratio(ours, theirs), _agreement(row)])
    lines.append(["geometric mean", "", "", _factor(statistics.geometric_mean(ratios)), ""])
    return _table(["case", "maybelog", "pyAgrum", "ratio", "same answers"], lines)


def tenfold_table(rows: Rows) -> str:
    lines = []
    for name, row in rows.items():
        small, large = row["as named"], row["tenfold"]
        lines.append([name, _time(small), _memory(small), _time(large), _memory(large), _ratio(small, large)])
    return _table(["case", "time", "memory", "at ten times the size", "memory", "ratio"], lines)


def stages_table(rows: Rows) -> str:
    """Each scenario's slowest solved case and every unsolved one, then all cases behind a fold."""
    scenarios: dict[str, dict[str, Measure]] = defaultdict(dict)
    for name, row in rows.items():
        scenarios[name.partition("/")[0]][name] = row["maybelog"]
    notable = []
    for cases in scenarios.values():
        solved = [(measure.seconds, name) for name, measure in cases.items() if measure.solved]
        notable += [max(solved)[1]] if solved else []
        notable += [name for name, measure in cases.items() if not measure.solved]
    count = sum(row["maybelog"].solved for row in rows.values())
    paragraphs = [
        f"{count} of {len(rows)} cases are solved. Here are the slowest of each scenario, and the unsolved.",
        _stages(rows, notable),
        "<details><summary>All cases</summary>",
        _stages(rows, rows),
        "</details>",
    ]
    return "\n\n".join(paragraphs)


def _stages(rows: Rows, names: Iterable[str]) -> str:
    lines = []
    for name in names:
        ours = rows[name]["maybelog"]
        stages = [f"{ours.figures[stage] * 1000:,.0f}" if stage in ours.figures else "" for stage in STAGES]
        answers = [f"{ours.answers:,}", _count(ours, "exact")]
        lines.append([name, _time(ours), *stages, _count(ours, "derivations"), _memory(ours), *answers])
    stage_headings = [f"{heading}, ms" for heading in STAGES.values()]
    return _table(["case", "total", *stage_headings, "derivations", "memory", "answers", "exact"], lines)


def collapse_table(rows: Rows) -> str:
    policies = ("none", "node", "fact")
    lines = []
    for name, row in rows.items():
        cells = [
            cell for policy in policies for cell in (_time(row[policy]), _count(row[policy], "derivations"))
        ]
        lines.append([name, *cells, _agreement(row)])
    headings = [heading for policy in policies for heading in (f"`{policy}`", "derivations")]
    return _table(["case", *headings, "same answers"], lines)


def paper_table(rows: Rows) -> str:
    headings = {"Tcp": "Tcp", "ΔTcp": "ΔTcp", "none": "Algorithm 1", "node": "Algorithm 2", "fact": "default"}
    lines = [
        [name, f"{row['fact'].answers:,}", *(_time(row[system]) for system in headings), _agreement(row)]
        for name, row in rows.items()
    ]
    return _table(["case", "answers", *headings.values(), "same answers"], lines)


def solvers_table(rows: Rows) -> str:
    """Milliseconds for an answer."""

    def spread(measure: Measure) -> str:
        if not measure.figures:
            return "" if measure.solved else measure.status
        mean, deviation = (_factor(measure.figures[name] * 1000) for name in ("mean", "deviation"))
        return f"{mean} ± {deviation}" + ("" if measure.solved else f" on the first {measure.answers:,}")

    lines = [
        [name, f"{row['maybelog'].answers:,}", *(spread(row[solver]) for solver in FORMS), _agreement(row)]
        for name, row in rows.items()
    ]
    return _table(["case", "answers", *(f"{solver}, ms" for solver in FORMS), "same answers"], lines)


def proofs_table(rows: Rows) -> str:
    def errors(measure: Measure) -> list[str]:
        if not measure.figures:
            return [measure.status, ""]
        return [f"{measure.figures[kind]:.1%}" for kind in ("mean error", "worst error")]

    lines = [[name, *errors(row["top 1"]), *errors(row["top 20"])] for name, row in rows.items()]
    return _table(["case", "top 1, mean", "worst", "top 20, mean", "worst"], lines)


def growth_table(rows: Rows) -> str:
    measures = {name: row["maybelog"] for name, row in rows.items()}
    lines = [[name, _count(ours, "facts"), _time(ours), _memory(ours)] for name, ours in measures.items()]
    return _table(["case", "facts", "time", "memory"], lines)


TABLES: dict[str, Callable[[Rows], str]] = {
    "start": start_table,
    "gringo": partial(datalog_table, "gringo"),
    "nemo": partial(datalog_table, "Nemo"),
    "scaling": scaling_table,
    "smokers": smokers_table,
    "problog": problog_table,
    "bayes": bayes_table,
    "tenfold": tenfold_table,
    "stages": stages_table,
    "collapse": collapse_table,
    "paper": paper_table,
    "solvers": solvers_table,
    "proofs": proofs_table,
    "growth": growth_table,
}


def setting_table(setting: dict[str, str]) -> str:
    return _table(["measured with", ""], list(setting.items()), left=2)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def _time(measure: Measure) -> str:
    if measure.status == UNSUPPORTED:
        return measure.status
    return duration(measure.seconds) if measure.solved else f"{measure.status} at {duration(measure.seconds)}"


def _memory(measure: Measure) -> str:
    return f"{measure.megabytes:,.0f} MB" if measure.megabytes else ""


def _count(measure: Measure, name: str) -> str:
    return f"{measure.figures[name]:,.0f}" if name in measure.figures else ""


def _factor(ratio: float) -> str:
    return f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}"


def _ratio(base: Measure, other: Measure) -> str:
    """How many times as long `other` took."""
    if not base.solved or other.status == UNSUPPORTED:
        return ""
    return ("" if other.solved else "over ") + _factor(other.seconds / base.seconds)


def _agreement(row: Row) -> str:
    verdicts = [measure.agrees for measure in row.values() if measure.agrees is not None]
    return ("yes" if all(verdicts) else "**NO**") if verdicts else ""


def _table(headings: list[str], lines: Sequence[Sequence[str]], left: int = 1) -> str:
    """The first `left` columns are aligned left, and the others right."""
    rule = ["---"] * left + ["--:"] * (len(headings) - left)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [headings, rule, *lines])
