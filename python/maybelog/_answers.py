"""The answers of a run, and what it cost."""

import html
import itertools
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple, overload

from maybelog import _core
from maybelog._calls import member

Value = int | float | str
Stop = Literal["timeout", "memory", "interrupt"]

ROWS_SHOWN = 30


class Answer(NamedTuple):
    atom: str
    """Printed so that it reads back as the same atom."""
    probability: float
    lower: float
    upper: float
    kind: Literal["exact", "bounds", "estimate"]
    predicate: str
    args: tuple[Value, ...]
    """A compound term comes as its printed text."""


class Stage(NamedTuple):
    name: str
    seconds: float
    peak_bytes: int
    """Of the process, by the end of the stage."""


class Statistics(NamedTuple):
    stages: tuple[Stage, ...]
    counts: dict[str, int]
    """Rounds, nodes, derivations, and the answers settled by each method."""


def statistics_of(fields: tuple[Any, Any]) -> Statistics:
    return Statistics(tuple(map(Stage._make, fields[0])), dict(fields[1]))


def stop_of(stop: _core.Stop) -> Stop | None:
    stops: dict[str, Stop] = {"timeout": "timeout", "memory": "memory", "interrupt": "interrupt"}
    return stops.get(stop.name)


class Answers:
    """A sequence of `Answer`, predicate by predicate and sorted by arguments. It is an Arrow table too."""

    def __init__(self, native: _core.Answers) -> None:
        self._native = native

    def __len__(self) -> int:
        return len(self._native)

    @overload
    def __getitem__(self, index: int) -> Answer: ...
    @overload
    def __getitem__(self, index: slice) -> list[Answer]: ...
    def __getitem__(self, index: int | slice) -> Answer | list[Answer]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        if isinstance(index, str):
            raise TypeError("answers are indexed by position; to look one up, query its atom")
        if not -len(self) <= index < len(self):
            raise IndexError(f"there is no answer {index} among {len(self)}")
        return Answer._make(self._native.at(index % len(self)))

    def __iter__(self) -> Iterator[Answer]:
        return map(Answer._make, map(self._native.at, range(len(self))))

    @property
    def stopped(self) -> Stop | None:
        """What ended the run before every answer was as precise as asked."""
        return stop_of(self._native.stopped)

    @property
    def complete(self) -> bool:
        """False if the run was stopped before it had found every answer."""
        return self._native.complete

    @property
    def statistics(self) -> Statistics:
        return statistics_of(self._native.statistics())

    def format(self, format: Literal["text", "csv", "tsv", "jsonl"] = "text") -> str:
        """What the command prints."""
        return self._native.format(member(_core.Format, format, "the format"))

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._native.stream()

    def __reduce__(self) -> tuple[object, ...]:
        return unpack_answers, (_core.pack_answers(self._native),)

    def __str__(self) -> str:
        return self.format().rstrip("\n")

    def __repr__(self) -> str:
        return "Answers({" + ", ".join(f"{atom}: {number}" for atom, number in self._first_rows()) + "})"

    def _repr_html_(self) -> str:
        rows = (
            f"<tr><td>{html.escape(atom)}</td><td>{number}</td></tr>" for atom, number in self._first_rows()
        )
        return f"<table><tr><th>atom</th><th>probability</th></tr>{''.join(rows)}</table>"

    def _first_rows(self) -> Iterator[tuple[str, str]]:
        for answer in itertools.islice(self, ROWS_SHOWN):
            interval = f"{answer.kind} [{answer.lower}, {answer.upper}]"
            yield answer.atom, f"{answer.probability:.8g}" if answer.kind == "exact" else interval
        if len(self) > ROWS_SHOWN:
            yield "...", f"{len(self) - ROWS_SHOWN} more"


def unpack_answers(message: bytes) -> Answers:
    return Answers(_core.unpack_answers(message))
