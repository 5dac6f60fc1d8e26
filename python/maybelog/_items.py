"""Many programs that share their rules and knowledge: each item is added to a branch of a worker's copy.

Only a few batches for each thread are under way at once, so the items may be endless.
"""

from __future__ import annotations

import collections
import functools
import itertools
import operator
import pickle
import queue
import threading
import time
from collections.abc import Callable, Generator, Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from maybelog import _core
from maybelog._answers import Answers, unpack_answers
from maybelog._calls import TICK_SECONDS, Options, Progress, run
from maybelog._errors import Error, TablesLeftBehind, warn
from maybelog._pools import Pool, open_pool
from maybelog._tasks import Site, WorkerLost, sendable

if TYPE_CHECKING:
    from distributed import Client

BATCH_SECONDS = 0.2  # A task costs Dask a few milliseconds.
LARGEST_BATCH = 256
BATCHES_PER_THREAD = 3  # One runs, one waits, and one is on its way.
SPARE_SYMBOL_BYTES = 32 << 20

Add = Callable[[_core.Program, Any], None]
Batch = list[tuple[int, Any]]


class Outcome(NamedTuple):
    """What became of one item: its answers, or else an error."""

    position: int
    """Among the items, from 0."""
    answers: Answers | None
    error: Exception | None


class Replica:
    """A worker's copy of the shared program.

    Its branches leave their constants behind in it, so it is made anew once those outweigh its own.
    """

    def __init__(self, message: bytes) -> None:
        self._message = message
        self._lock = threading.Lock()
        self._program: _core.Program | None = None
        self._most_bytes = 0

    def __reduce__(self) -> tuple[object, ...]:
        return Replica, (self._message,)

    def branch(self) -> _core.Program:
        with self._lock:
            if self._program is None or _core.symbol_bytes(self._program) > self._most_bytes:
                self._program = None  # So that the two are not held at once
                self._program = _core.unpack_program(self._message)
                self._most_bytes = 2 * _core.symbol_bytes(self._program) + SPARE_SYMBOL_BYTES
            return self._program.branch()


class Report(NamedTuple):
    results: dict[int, bytes | Exception]
    """By position. It lacks the items that a stop has cut short."""
    notes: list[str]
    seconds: float


def _portable(error: Exception) -> Exception:
    """A copy without a traceback, which would keep the item's program alive."""
    try:
        copy: Exception = pickle.loads(pickle.dumps(error))
    except Exception:
        return Error(f"{type(error).__name__}: {error}")
    return copy


def _answer(batch: Batch, query: str | None, add: Add, options: Options, site: Site) -> Report:
    start = time.monotonic()
    results: dict[int, bytes | Exception] = {}
    notes: list[str] = []
    for position, item in batch:
        if site.released.is_set():
            break
        branch = site.shared.branch()
        try:
            add(branch, item)
            answers = branch.query(query, site.make_call(options))
            if answers.stopped != _core.Stop.interrupt:
                results[position] = _core.pack_answers(answers)
        except Exception as error:
            results[position] = _portable(error)
        notes += branch.take_notes()
    return Report(results, list(dict.fromkeys(notes)), time.monotonic() - start)


class Answering:
    def __init__(
        self, program: _core.Program, query: str | None, add: Add, pool: Pool, options: Options
    ) -> None:
        self._program = program
        self._query = query
        self._add = add
        self._pool = pool
        self._options = options
        self._tables: set[tuple[str, int]] = set()  # Those that items have asked for
        self._handle = self._share()
        self._running: dict[Any, tuple[Batch, Any]] = {}
        self._again: collections.deque[Batch] = collections.deque()
        self._batch_size = 1

    def run(self, items: Iterable[Any]) -> Generator[Outcome, None, None]:
        report, total, done = self._options.get("progress"), operator.length_hint(items), 0
        pending = enumerate(items)
        next_report = 0.0
        while self._fill(pending):
            for outcome in self._receive():
                done += 1
                yield outcome
            if report and (time.monotonic() >= next_report or done == total):
                report(Progress("answering items", done, total, None))
                next_report = time.monotonic() + 2 * TICK_SECONDS

    def _share(self) -> object:
        tables = sorted(self._tables)
        # The user's limits are for each item, and not for reading what all of them share.
        message = run(lambda call: _core.pack_program(self._program, self._query, tables, call), {})
        warn(self._program.take_notes())
        return self._pool.share(Replica(message))

    def _fill(self, pending: Iterable[tuple[int, Any]]) -> bool:
        """Says whether any work is left."""
        while len(self._running) < BATCHES_PER_THREAD * self._pool.count_threads():
            batch = (
                self._again.popleft() if self._again else list(itertools.islice(pending, self._batch_size))
            )
            if not batch:
                break
            task = functools.partial(_answer, batch, self._query, self._add, sendable(self._options))
            self._running[self._pool.submit(self._handle, task)] = batch, self._handle
        return bool(self._running)

    def _receive(self) -> list[Outcome]:
        try:
            future = self._pool.finished.get(timeout=TICK_SECONDS)
        except queue.Empty:
            return []
        batch, handle = self._running.pop(future)
        try:
            outcomes = self._read(self._pool.take_result(future), batch)
        except WorkerLost as lost:
            # Any one of the items may be to blame, so each is tried alone before it is given up.
            self._again.extend([item] for item in batch if len(batch) > 1)
            error = Error(f"workers died while answering this item: {lost}")
            outcomes = [] if len(batch) > 1 else [Outcome(batch[0][0], None, error)]
        if handle is not self._handle and all(handle is not used for _, used in self._running.values()):
            self._pool.release(handle)
        return outcomes

    def _read(self, report: Report, batch: Batch) -> list[Outcome]:
        warn(report.notes)
        fitting = int(BATCH_SECONDS * len(batch) / max(report.seconds, 1e-6))
        self._batch_size = max(min(fitting, 2 * len(batch), LARGEST_BATCH), 1)
        outcomes = []
        for position, item in batch:
            result = report.results.get(position)
            if isinstance(result, TablesLeftBehind):
                result = self._send_tables(result.predicates)
            if result is None:
                self._again.append([(position, item)])
            elif isinstance(result, bytes):
                outcomes.append(Outcome(position, unpack_answers(result), None))
            else:
                outcomes.append(Outcome(position, None, result))
        return outcomes

    def _send_tables(self, predicates: Iterable[tuple[str, int]]) -> Error | None:
        """Returns what is wrong with them, if anything: that concerns only the items that use them."""
        missing = set(predicates) - self._tables
        self._tables |= missing
        try:
            if missing:
                self._handle = self._share()
        except Error as error:
            self._tables -= missing
            return error
        return None


def answer_items(
    program: _core.Program,
    items: Iterable[Any],
    query: str | None,
    add: Add,
    client: Client | None,
    options: Options,
) -> Generator[Outcome, None, None]:
    with open_pool(client, options.get("threads", 0)) as pool:
        yield from Answering(program, query, add, pool, options).run(items)
