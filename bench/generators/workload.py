"""What every generator returns, and how it is put on disk."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

Row = tuple[str | float, ...]
Tables = dict[str, list[Row]]
"""Rows by predicate. A row's last cell is its probability if that is a float."""


@dataclass(frozen=True)
class Workload:
    program: str
    tables: Tables = field(default_factory=dict)

    def write(self, folder: Path) -> list[str]:
        """Gives the arguments with which maybelog, started in `folder`, answers the queries."""
        (folder / "program.pl").write_text(self.program, encoding="utf-8")
        arguments = ["program.pl"]
        for predicate, rows in self.tables.items():
            write_table(folder / f"{predicate}.tsv", rows)
            arguments += ["--facts", f"{predicate}.tsv"]
        return arguments


def write_table(path: Path, rows: Iterable[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter="\t", lineterminator="\n").writerows(rows)


def any_probability(random: Random) -> float:
    """Uniform in (0, 1], as the paper draws them for data that has none."""
    return (int(random.random() * 10_000) + 1) / 10_000
