"""The same queries on the same tables, from CSV files and from Arrow tables in memory.

    python -m bench.arrow_tables [FOLDER PROGRAM...]

The folder has a headless CSV file for each predicate, with the probability last. By default the tables are
ten generated universities, about the size of LUBM-10.
"""

import functools
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import pyarrow as pa
import pyarrow.csv

import maybelog
from bench.generators import university

RUNS = 21


def read_table(path: Path) -> pa.Table:
    return pyarrow.csv.read_csv(path, pyarrow.csv.ReadOptions(autogenerate_column_names=True))


def add_tables(tables: dict[str, pa.Table], program: maybelog.Program) -> None:
    for predicate, table in tables.items():
        program.add_table(predicate, table, probability=table.column_names[-1])


def time_run(text: str, load: Callable[[maybelog.Program], None]) -> tuple[list[float], maybelog.Answers]:
    """The seconds of loading, of the whole run, and of the processor."""
    start, start_of_processor = time.perf_counter(), time.process_time()
    program = maybelog.Program(text)
    load(program)
    loading = time.perf_counter() - start
    answers = program.query()
    loading += answers.statistics.stages[0].seconds
    return [loading, time.perf_counter() - start, time.process_time() - start_of_processor], answers


def compare(folder: Path, text: str) -> None:
    tables = {path.stem: read_table(path) for path in sorted(folder.glob("*.csv"))}
    loads: dict[str, Callable[[maybelog.Program], None]] = {
        "CSV": lambda program: program.add_facts(folder),
        "Arrow": functools.partial(add_tables, tables),
    }
    times: dict[str, list[list[float]]] = {name: [] for name in loads}
    for _ in range(RUNS):
        results = []
        for name, load in loads.items():
            seconds, answers = time_run(text, load)
            times[name].append(seconds)
            results.append(pa.table(answers))
        if not results[0].equals(results[1]):
            sys.exit("the answers differ")
    rows = sum(len(table) for table in tables.values())
    print(f"| {rows:,} rows from | Loading | Whole run | Processor time |\n|---|---|---|---|")
    for name, runs in times.items():
        print(f"| {name} |", *(f"{statistics.median(column):.3f} s |" for column in zip(*runs, strict=True)))


def main() -> None:
    if len(sys.argv) > 1:
        return compare(Path(sys.argv[1]), "\n".join(Path(path).read_text() for path in sys.argv[2:]))
    workload = university.generate(10)
    with tempfile.TemporaryDirectory() as folder:
        for predicate, rows in workload.tables.items():
            Path(folder, f"{predicate}.csv").write_text(
                "".join(",".join(map(str, row)) + "\n" for row in rows)
            )
        compare(Path(folder), workload.program)


if __name__ == "__main__":
    main()
