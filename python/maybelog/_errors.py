"""Exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable, Sequence

from maybelog._wording import for_python


class Error(Exception):
    """Anything that maybelog refuses or cannot do."""

    def __init__(self, *arguments: object) -> None:
        super().__init__(*(for_python(each) if isinstance(each, str) else each for each in arguments))


class InputError(Error):
    """A fault in a program or in its data. Lines, rows and columns count from 1; 0 means none."""

    def __init__(
        self, message: str, file: str = "", line: int = 0, column: int = 0, cause: str = "", hint: str = ""
    ) -> None:
        super().__init__(message)
        self.file = file
        self.line = line
        self.column = column
        self.cause = for_python(cause)
        self.hint = for_python(hint)


class UsageError(Error, ValueError):
    """A wrong call, such as an option out of range."""


class LimitError(Error):
    """A limit stopped work that has no partial result. The `reason` is "timeout" or "memory"."""

    def __init__(self, message: str, reason: str = "") -> None:
        super().__init__(message)
        self.reason = reason


class TablesLeftBehind(Error):
    """A worker needs tables that are still in the client's files. The client sends them, and tries again."""

    def __init__(self, message: str, predicates: Sequence[tuple[str, int]] = ()) -> None:
        super().__init__(message)
        self.predicates = predicates


class Note(UserWarning):
    """A doubt about the input, or word that a limit has left answers imprecise."""


def warn(notes: Iterable[str]) -> None:
    """Points each warning at the nearest caller outside the package."""
    for note in notes:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(for_python(note), Note, stacklevel=level)
