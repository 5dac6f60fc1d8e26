"""One query, whose hard answers are counted on a cluster.

A task gives up on its answers when its patience ends. Those come back with their bounds, and go out again
one by one, with more patience and behind all other work. So a hopeless answer starves no other.
"""

from __future__ import annotations

import collections
import contextlib
import functools
import queue
import time
from typing import TYPE_CHECKING, Any, NamedTuple

from maybelog import _core
from maybelog._answers import Answers
from maybelog._calls import TICK_SECONDS, Options, Progress, run
from maybelog._errors import Error, warn
from maybelog._pools import Pool, open_pool
from maybelog._slices import SLICES_PER_THREAD, Slices
from maybelog._tasks import GRACE_SECONDS, Site, WorkerLost, sendable

if TYPE_CHECKING:
    from distributed import Client

BATCHES_PER_THREAD = 8  # Costs are rough guesses, which many batches even out.
FIRST_PATIENCE = 256.0  # Times the client's: about a quarter of a second for each answer and method
PATIENCE_GROWTH = 16.0  # A new attempt repeats the work of the last, which this keeps small.


class Batch(NamedTuple):
    parcel: int
    answers: list[int]
    attempt: int = 0


class SharedParcels:
    """The lineage that several batches need. A worker unpacks each parcel once."""

    def __init__(self, messages: dict[int, bytes]) -> None:
        self.messages = messages
        self._counters: dict[int, _core.ParcelCounter] = {}

    def counter(self, parcel: int) -> _core.ParcelCounter:
        if parcel not in self._counters:
            self._counters[parcel] = _core.ParcelCounter(self.messages[parcel])
        return self._counters[parcel]


def _count(batch: Batch, message: bytes | None, options: Options, site: Site) -> bytes:
    counter: _core.ParcelCounter = (
        _core.ParcelCounter(message) if message else site.shared.counter(batch.parcel)
    )
    return counter.count(
        batch.answers, FIRST_PATIENCE * PATIENCE_GROWTH**batch.attempt, site.make_call(options)
    )


class Counting:
    def __init__(self, spread: _core.SpreadQuery, pool: Pool, options: Options) -> None:
        self._spread = spread
        self._pool = pool
        self._report = options.get("progress")
        self._options: Options = {**sendable(options), "timeout": None}  # Only the client watches the clock.
        self._parcels = spread.parcels()
        self._batches = [Batch(*fields) for fields in spread.batches()]
        uses = collections.Counter(batch.parcel for batch in self._batches)
        self._shared = SharedParcels({parcel: self._parcels[parcel] for parcel in uses if uses[parcel] > 1})
        self._handle = None
        self._running: dict[Any, Batch] = {}

    def run(self, deadline: float) -> _core.Stop:
        if not self._batches:
            return _core.Stop.none
        self._handle = self._pool.share(self._shared)
        for batch in self._batches:
            self._submit(batch)
        next_report = 0.0
        while self._running:
            if time.monotonic() >= deadline:
                return _core.Stop.timeout
            if self._report and time.monotonic() >= next_report:
                self._report(Progress(*self._spread.progress()))
                next_report = time.monotonic() + 2 * TICK_SECONDS
            for batch in self._receive():
                self._submit(batch)
        return _core.Stop.none

    def finish(self, stop: _core.Stop) -> Answers:
        if self._running:
            self._pool.release(self._handle)
            deadline = time.monotonic() + GRACE_SECONDS
            while self._running and time.monotonic() < deadline:
                # A task that starts after the release has nothing to count.
                with contextlib.suppress(Exception):
                    self._receive()
        return Answers(self._spread.finish(stop))

    def _submit(self, batch: Batch) -> None:
        message = None if batch.parcel in self._shared.messages else self._parcels[batch.parcel]
        task = functools.partial(_count, batch, message, self._options)
        self._running[self._pool.submit(self._handle, task, priority=-batch.attempt)] = batch

    def _receive(self) -> list[Batch]:
        """Waits a moment for a result, and returns what is left of its batch."""
        try:
            future = self._pool.finished.get(timeout=TICK_SECONDS)
        except queue.Empty:
            return []
        batch = self._running.pop(future)
        try:
            result = self._pool.take_result(future)
        except WorkerLost as lost:
            raise Error(f"workers died while counting; a lower memory limit may save them: {lost}") from lost
        still_open = self._spread.absorb(batch.parcel, batch.answers, result)
        return [Batch(batch.parcel, [answer], batch.attempt + 1) for answer in still_open]


def _share_out(program: _core.Program, query: str | None, pool: Pool, options: Options) -> Counting | Slices:
    slice_count = SLICES_PER_THREAD * pool.count_threads()
    sliced = run(lambda call: _core.slice_query(program, query, slice_count, call), options)
    if sliced.slices():
        packed = run(lambda call: _core.pack_program(program, query, [], call), options)
        return Slices(sliced, packed, query, pool, options)
    batch_count = BATCHES_PER_THREAD * pool.count_threads()
    spread = run(
        lambda call: _core.spread_query(program, query, batch_count, call),
        options,
        lambda stopped: Answers(stopped.finish(_core.Stop.interrupt)),
    )
    return Counting(spread, pool, options)


def spread_query(program: _core.Program, query: str | None, client: Client, options: Options) -> Answers:
    timeout = options.get("timeout")
    with open_pool(client) as pool:
        start = time.monotonic()
        try:
            work = _share_out(program, query, pool, options)
        finally:
            warn(program.take_notes())
        try:
            stop = work.run(float("inf") if timeout is None else start + timeout)
        except KeyboardInterrupt as interruption:
            vars(interruption)["answers"] = work.finish(_core.Stop.interrupt)
            raise
        return work.finish(stop)
