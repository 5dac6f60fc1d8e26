"""A Dask scheduler and one-thread workers, as processes that listen on loopback only."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import distributed

ROOT = Path(__file__).parents[1]
PATIENCE_SECONDS = 300
LOOPBACK = "127.0.0.1"


def wait_until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("the cluster did not come to the state that was waited for")
        time.sleep(0.05)


class Cluster:
    def __init__(self, stack: contextlib.ExitStack, python_path: Iterable[Path]) -> None:
        self._stack = stack
        self._folder = stack.enter_context(tempfile.TemporaryDirectory())
        paths: list[str | Path] = [*os.environ.get("PYTHONPATH", "").split(os.pathsep), ROOT, *python_path]
        self._environment = os.environ | {
            "PYTHONPATH": os.pathsep.join(os.path.abspath(path) for path in paths),
            "DASK_LOGGING__DISTRIBUTED": "critical",
        }
        self._file = os.path.join(self._folder, "scheduler.json")
        self.scheduler = self._start("scheduler", "--port", "0")
        self.workers: list[subprocess.Popen[bytes]] = []
        wait_until(lambda: os.path.exists(self._file))
        client = distributed.Client(scheduler_file=self._file, set_as_default=False, timeout=PATIENCE_SECONDS)
        self.client = stack.enter_context(contextlib.closing(client))

    def resize(self, workers: int) -> None:
        """Starts workers until this many are alive."""
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) < workers:
            options = [
                "--nthreads",
                "1",
                "--no-nanny",
                "--memory-limit",
                "4GB",
                "--local-directory",
                self._folder,
            ]
            self.workers.append(self._start("worker", *options))
        wait_until(lambda: len(self.client.nthreads()) == workers)

    def _start(self, role: str, *options: str) -> subprocess.Popen[bytes]:
        # Even without a dashboard there is a port for health checks, by default on every interface.
        listening = ["--host", LOOPBACK, "--no-dashboard", "--dashboard-address", f"{LOOPBACK}:0"]
        command = [sys.executable, "-m", "dask", role, "--scheduler-file", self._file, *listening, *options]
        process = subprocess.Popen(command, env=self._environment, cwd=self._folder)
        self._stack.callback(process.wait)
        self._stack.callback(process.kill)
        return process


@contextlib.contextmanager
def start_cluster(workers: int, python_path: Iterable[Path] = ()) -> Iterator[Cluster]:
    with contextlib.ExitStack() as stack:
        cluster = Cluster(stack, python_path)
        cluster.resize(workers)
        yield cluster
        cluster.client.close()  # Before the workers end, so that it has nothing to complain of
