"""Saved databases: a bound query, everything under a memory limit, and growth up to 100 million facts.

    .venv/bin/python -m bench.saved [--lubm RULES QUERIES FOLDER] [--most-facts N] [--work FOLDER]

Times are of whole processes. Memory is the most that was anonymous at any look, taken every 2 ms.
"""

import argparse
import math
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

COMMAND = Path(__file__).parents[1] / "build" / "maybelog"
LOOK_SECONDS = 0.002
ROUNDS = 5

# Purchases by a tenth as many customers, of a hundredth as many items, in no order.
PURCHASES = """BEGIN { srand(1); for (row = 0; row < rows; ++row)
    printf "c%d,i%d,0.%d\\n", rand() * rows / 10, rand() * rows / 100, 1 + rand() * 9 }"""
RECALLS = """BEGIN { for (item = 0; item < rows / 100; item += 2) printf "i%d,0.1\\n", item }"""
RULES = "affected(C) :- bought(C,I), recalled(I).\nquery(affected(_)).\n"


class Usage(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s | {self.megabytes:,.0f} MB"


def weigh(*arguments: str | Path) -> Usage:
    start = time.perf_counter()
    process = subprocess.Popen([COMMAND, *arguments])
    kilobytes = 0
    while process.poll() is None:
        found = re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
        kilobytes = max(kilobytes, int(found[1]) if found else 0)
        time.sleep(LOOK_SECONDS)
    if process.returncode != 0:
        sys.exit(f"maybelog ended with status {process.returncode}")
    return Usage(time.perf_counter() - start, kilobytes / 1024)


def clock(*arguments: str | Path) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run([COMMAND, *arguments], check=True)
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(ROUNDS))


def have_same_answers(one: Path, other: Path) -> bool:
    """The last of the eight digits may be rounded either way."""
    with one.open() as left, other.open() as right:
        pairs = ((first.split("\t"), second.split("\t")) for first, second in zip(left, right, strict=True))
        return all(a[0] == b[0] and math.isclose(float(a[1]), float(b[1]), rel_tol=2e-7) for a, b in pairs)


def measure_lubm(rules: Path, queries: Path, tables: Path, work: Path) -> None:
    database, expected, found = work / "lubm.mldb", work / "expected.txt", work / "found.txt"
    limit = ("--memory", "300M")
    print("| LUBM-100 | Time | Memory | Against CSV |\n|---|--:|--:|--:|")
    saving = weigh("save", rules, "--facts", tables, *limit, "-o", database)
    print(f"| Saving, under `--memory 300M` | {saving} | |")

    def compare(name: str, question: tuple[str | Path, ...], options: tuple[str, ...]) -> None:
        plain = (rules, *question, "--facts", tables, "-o", expected)
        saved = (rules, *question, "--facts", database, *options, "-o", found)
        before = Usage(clock(*plain), weigh(*plain).megabytes)
        after = Usage(clock(*saved), weigh(*saved).megabytes)
        if not have_same_answers(expected, found):
            sys.exit(f"{name}: the answers differ")
        print(f"| {name}, from CSV | {before} | 1 |")
        under = f", under `{' '.join(options)}`" if options else ""
        print(f"| {name}, saved{under} | {after} | {after.seconds / before.seconds:.3g} |", flush=True)

    compare("Q7", ("--query", "q7(X,Y)"), ())
    compare("All 14 queries", (queries,), limit)


def measure_growth(most_facts: int, work: Path) -> None:
    rules, database, answers = work / "rules.pl", work / "purchases.mldb", work / "answers.txt"
    rules.write_text(RULES)
    limit = ("--memory", "2G")
    print("| Facts | Saving | Memory | File | Answering | Memory | Answers |\n|--:|--:|--:|--:|--:|--:|--:|")
    for rows in (most_facts // part for part in (10, 4, 2, 1)):
        (work / "tables").mkdir(exist_ok=True)
        for name, script in {"bought": PURCHASES, "recalled": RECALLS}.items():
            with (work / "tables" / f"{name}.csv").open("w") as table:
                subprocess.run(["awk", "-v", f"rows={rows}", script], stdout=table, check=True)
        saving = weigh("save", rules, "--facts", work / "tables", *limit, "-o", database)
        answering = weigh(rules, "--facts", database, *limit, "-o", answers)
        with answers.open("rb") as lines:
            count = sum(1 for _ in lines)
        size = database.stat().st_size / 2**20
        print(f"| {rows:,} | {saving} | {size:,.0f} MB | {answering} | {count:,} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--lubm", nargs=3, type=Path, help="its rules, its 14 queries and its CSV files")
    parser.add_argument("--most-facts", type=int, default=100_000_000, help="0 leaves that part out")
    parser.add_argument("--work", type=Path, help="a folder with room for 10 GB")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(dir=options.work) as work:
        if options.lubm:
            rules, queries, tables = options.lubm
            measure_lubm(rules, queries, tables, Path(work))
            print()
        if options.most_facts:
            measure_growth(options.most_facts, Path(work))


if __name__ == "__main__":
    main()
