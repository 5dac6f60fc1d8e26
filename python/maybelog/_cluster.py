"""A pool on Dask.

Shared data travels as a worker plugin. The scheduler keeps it and gives it to each worker once, those that
join or restart included. So tasks depend on nothing that a dying worker could take along, and Dask simply
runs them again elsewhere.
"""

import contextlib
import importlib
import pickle
import queue
import time
import uuid
from typing import Any

import cloudpickle
import distributed

from maybelog import _core
from maybelog._errors import Error, UsageError
from maybelog._tasks import Site, Task, WorkerLost

MEMORY_SHARE = 0.7  # Of a worker's limit. Dask pauses a worker at 0.8, and ends it at 0.95.
RECOUNT_SECONDS = 2.0


class _Shared(distributed.WorkerPlugin):
    def __init__(self, shared: object) -> None:
        self._shared = shared

    def setup(self, worker: distributed.Worker) -> None:
        limit = worker.memory_manager.memory_limit
        self.site = Site(
            self._shared, _core.Flag(), int(limit * MEMORY_SHARE) if limit else None, worker.address
        )

    def teardown(self, worker: distributed.Worker) -> None:
        self.site.released.set()


def _run_task(name: str, task: bytes) -> object:
    return pickle.loads(task)(distributed.get_worker().plugins[name].site)


def _check_versions(client: distributed.Client) -> None:
    """A worker that joins later is caught by the version in each message."""

    def loaded_version() -> str | None:
        # Nested, so that it is sent whole and runs where there is no maybelog. Dask's own `get_versions`
        # reads what is installed, which need not be what a long-lived process has loaded.
        try:
            return str(importlib.import_module("maybelog").__version__)
        except ImportError:
            return None

    versions = {"the scheduler": client.run_on_scheduler(loaded_version)}
    for address, version in client.run(loaded_version, on_error="ignore").items():
        versions[f"the worker {address}"] = version
    for place, version in versions.items():
        if version != _core.version:
            has = f"maybelog {version}" if version else "no maybelog"
            raise Error(
                f"{place} has {has}, but this client has {_core.version}; install one version everywhere"
            )


class ClusterPool:
    def __init__(self, client: distributed.Client) -> None:
        if client.asynchronous:
            raise UsageError("the client must not be asynchronous")
        _check_versions(client)
        self.finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._client = client
        self._names: set[str] = set()
        self._futures: set[distributed.Future] = set()
        self._threads = 1
        self._next_count = 0.0

    def count_threads(self) -> int:
        """At least 1, so that an empty cluster gets work to grow for."""
        if time.monotonic() >= self._next_count:
            self._threads = max(sum(self._client.nthreads().values()), 1)
            self._next_count = time.monotonic() + RECOUNT_SECONDS
        return self._threads

    def share(self, shared: object) -> str:
        name = f"maybelog-{uuid.uuid4()}"
        self._names.add(name)
        self._client.register_plugin(_Shared(shared), name=name)
        return name

    def release(self, handle: str) -> None:
        self._names.remove(handle)
        # It fails for a worker that has just died or joined, which then holds nothing to release.
        with contextlib.suppress(Exception):
            self._client.unregister_worker_plugin(handle)

    def submit(self, handle: str, task: Task, priority: int = 0) -> distributed.Future:
        # As bytes, a task is neither searched for Dask's own objects nor unpickled by the scheduler.
        future = self._client.submit(
            _run_task, handle, cloudpickle.dumps(task), key=f"maybelog-{uuid.uuid4()}", priority=priority
        )
        self._futures.add(future)
        future.add_done_callback(self.finished.put)
        return future

    def take_result(self, future: distributed.Future) -> object:
        try:
            return future.result()
        except distributed.KilledWorker as error:
            raise WorkerLost(str(error)) from error
        finally:
            self._futures.discard(future)
            future.release()

    def close(self) -> None:
        if self._client.status != "running":
            return
        self._client.cancel(list(self._futures))
        self._futures.clear()
        for name in list(self._names):
            self.release(name)
