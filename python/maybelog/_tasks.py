"""What a task is, in a pool of either kind."""

from collections.abc import Callable
from typing import Any, NamedTuple

from maybelog import _core
from maybelog._calls import Options, make_call

GRACE_SECONDS = 0.7  # For stopped tasks to hand in their bounds


class Site(NamedTuple):
    """What a task finds where it runs."""

    shared: Any
    released: _core.Flag
    memory: int | None = None
    """The limit for a user who has set none."""
    name: str = "here"

    def make_call(self, options: Options) -> _core.Call:
        return make_call(
            {**options, "threads": 1, "memory": options.get("memory") or self.memory}, self.released
        )


class WorkerLost(Exception):
    """Every worker that took a task has died of it."""


Task = Callable[[Site], Any]


def sendable(options: Options) -> Options:
    """Without the progress function, which stays with the client."""
    return {**options, "progress": None}
