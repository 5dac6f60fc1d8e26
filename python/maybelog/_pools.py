"""Where tasks run: on threads of this process, or on a Dask cluster.

What many tasks need is shared first, and reaches each worker once. Releasing it stops the tasks that use it.
"""

from __future__ import annotations

import concurrent.futures
import contextlib
import queue
import threading
import weakref
from typing import TYPE_CHECKING, Any, Protocol

from maybelog import _core
from maybelog._errors import UsageError
from maybelog._tasks import Site, Task

if TYPE_CHECKING:
    from distributed import Client


class Pool(Protocol):
    finished: queue.SimpleQueue[Any]
    """The future of each task, once, when it has ended."""

    def count_threads(self) -> int: ...
    def share(self, shared: object) -> Any: ...  # noqa: ANN401
    def release(self, handle: Any) -> None: ...  # noqa: ANN401
    def submit(self, handle: Any, task: Task, priority: int = 0) -> Any: ...  # noqa: ANN401
    def take_result(self, future: Any) -> Any: ...  # noqa: ANN401
    def close(self) -> None: ...


Job = tuple[concurrent.futures.Future[Any], Site, Task]


def _serve(jobs: queue.SimpleQueue[Job | None]) -> None:
    while job := jobs.get():
        future, site, task = job
        try:
            future.set_result(task(site))
        except BaseException as failure:
            future.set_exception(failure)


def _shut_down(
    sites: list[Site], threads: list[threading.Thread], jobs: queue.SimpleQueue[Job | None]
) -> None:
    for site in sites:
        site.released.set()
    for _ in threads:
        jobs.put(None)
    for thread in threads:
        if thread is not threading.current_thread():
            thread.join()


class LocalPool:
    """A ThreadPoolExecutor would make Python wait, at its exit, for tasks that nobody has stopped."""

    def __init__(self, threads: int) -> None:
        self.finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self._sites: list[Site] = []
        count = threads or _core.usable_cores()
        self._threads = [
            threading.Thread(target=_serve, args=[self._jobs], daemon=True) for _ in range(count)
        ]
        for thread in self._threads:
            thread.start()
        self._shut_down = weakref.finalize(self, _shut_down, self._sites, self._threads, self._jobs)

    def count_threads(self) -> int:
        return len(self._threads)

    def share(self, shared: object) -> Site:
        self._sites.append(Site(shared, _core.Flag()))
        return self._sites[-1]

    def release(self, handle: Site) -> None:
        handle.released.set()
        self._sites.remove(handle)

    def submit(self, handle: Site, task: Task, priority: int = 0) -> concurrent.futures.Future[Any]:
        future: concurrent.futures.Future[Any] = concurrent.futures.Future()
        future.add_done_callback(self.finished.put)
        self._jobs.put((future, handle, task))
        return future

    def take_result(self, future: concurrent.futures.Future[Any]) -> object:
        return future.result()

    def close(self) -> None:
        self._shut_down()


def open_pool(client: Client | None, threads: int = 0) -> contextlib.closing[Pool]:
    if client is None:
        return contextlib.closing(LocalPool(threads))
    if not hasattr(client, "register_plugin"):
        raise UsageError(f"the client must be a dask.distributed.Client, and not a {type(client).__name__}")
    from maybelog._cluster import ClusterPool

    return contextlib.closing(ClusterPool(client))
