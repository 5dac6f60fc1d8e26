"""One query over a saved database, whose slices are answered on a cluster.

The workers get the program without the database's rows, map the same file, and both reason and count.
"""

import contextlib
import functools
import queue
import threading
import time
from typing import Any

from maybelog import _core
from maybelog._answers import Answers
from maybelog._calls import TICK_SECONDS, Options, Progress
from maybelog._errors import Error, InputError
from maybelog._pools import Pool
from maybelog._tasks import GRACE_SECONDS, Site, WorkerLost, sendable

SLICES_PER_THREAD = 8  # Equal numbers of rows are only a guess at equal work, which many slices even out.
_UNPACKING = threading.Lock()


class SharedProgram:
    """A worker unpacks it once, and each task takes a branch."""

    def __init__(self, message: bytes) -> None:
        self._message = message
        self._program: _core.Program | None = None

    def branch(self, worker: str) -> _core.Program:
        with _UNPACKING:
            try:
                self._program = self._program or _core.unpack_program(self._message)
            except InputError as fault:
                raise Error(
                    f"the worker {worker} does not see the client's saved database; put it at the same path "
                    f"on every machine:\n{fault}"
                ) from None
            return self._program.branch()


def _answer(message: bytes, query: str | None, options: Options, site: Site) -> bytes:
    return _core.answer_slice(site.shared.branch(site.name), query, message, site.make_call(options))


class Slices:
    def __init__(
        self, sliced: _core.SlicedQuery, program: bytes, query: str | None, pool: Pool, options: Options
    ) -> None:
        self._sliced = sliced
        self._pool = pool
        self._report = options.get("progress")
        self._handle = pool.share(SharedProgram(program))
        self._count = len(sliced.slices())
        sent: Options = {**sendable(options), "timeout": None}  # Only the client watches the clock.
        self._running: dict[Any, int] = {
            pool.submit(self._handle, functools.partial(_answer, message, query, sent)): number
            for number, message in enumerate(sliced.slices())
        }

    def run(self, deadline: float) -> _core.Stop:
        while self._running:
            if time.monotonic() >= deadline:
                return _core.Stop.timeout
            if self._receive() and self._report:
                self._report(Progress("slices", self._count - len(self._running), self._count, None))
        return _core.Stop.none

    def finish(self, stop: _core.Stop) -> Answers:
        if self._running:
            self._pool.release(self._handle)
            deadline = time.monotonic() + GRACE_SECONDS
            while self._running and time.monotonic() < deadline:
                # A task that starts after the release has no program.
                with contextlib.suppress(Exception):
                    self._receive()
        return Answers(self._sliced.finish(stop))

    def _receive(self) -> bool:
        """Waits a moment for the answers of a slice."""
        try:
            future = self._pool.finished.get(timeout=TICK_SECONDS)
        except queue.Empty:
            return False
        number = self._running.pop(future)
        try:
            self._sliced.absorb(number, self._pool.take_result(future))
        except WorkerLost as lost:
            raise Error(f"workers died of a slice; a lower memory limit may save them: {lost}") from lost
        return True
