"""Hard answers, many scenes and a saved database, on one Dask worker and on two, each with one thread.

    python -m bench.cluster [RULES QUERIES DATABASE]

The serial share is the processor time of the client and of the scheduler, over that of all processes with one
worker. Neither can be divided, so about its reciprocal in workers can be kept busy.
"""

import functools
import os
import sys
import time
from collections.abc import Callable, Iterable
from typing import NamedTuple

import distributed
import numpy as np
import psutil

import maybelog
from bench import cluster_work
from bench.local_cluster import Cluster, start_cluster

Work = Callable[[distributed.Client], Iterable[float]]


class Measure(NamedTuple):
    seconds: float
    client: float
    scheduler: float
    workers: float
    probabilities: list[float]


def measure(work: Work, cluster: Cluster) -> Measure:
    def clocks() -> list[float]:
        pids = [os.getpid(), cluster.scheduler.pid, *(worker.pid for worker in cluster.workers)]
        client, scheduler, *workers = (sum(psutil.Process(pid).cpu_times()[:2]) for pid in pids)
        return [time.perf_counter(), client, scheduler, sum(workers)]

    list(
        maybelog.Program("a.").query_each([""] * 8, "a", add=cluster_work.add_nothing, client=cluster.client)
    )
    before = clocks()
    probabilities = work(cluster.client)
    seconds, client, scheduler, workers = (end - start for start, end in zip(before, clocks(), strict=True))
    return Measure(seconds, client, scheduler, workers, list(probabilities))


def answer_slices(files: list[str], client: distributed.Client) -> Iterable[float]:
    rules, queries, database = files
    program = maybelog.Program()
    program.add_file(rules)
    program.add_file(queries)
    program.add_facts(database)
    return (answer.probability for answer in program.query(client=client))


def main() -> None:
    works: dict[str, Work] = {
        f"{cluster_work.NETWORKS} hard answers": functools.partial(
            cluster_work.count_networks, cluster_work.networks()
        ),
        f"{cluster_work.SCENES:,} scenes": cluster_work.answer_scenes,
    }
    if files := sys.argv[1:]:
        works = {"Slices of a saved database": functools.partial(answer_slices, files)}
    with start_cluster(workers=1) as cluster:
        with_one = [measure(work, cluster) for work in works.values()]
        cluster.resize(2)
        with_two = [measure(work, cluster) for work in works.values()]
    print("| Work | One worker | Two | Speed-up | Client's share | Scheduler's | Workers kept busy |")
    print("|---|---|---|---|---|---|---|")
    for name, one, two in zip(works, with_one, with_two, strict=True):
        if not np.allclose(one.probabilities, two.probabilities, rtol=1e-9, atol=0):
            sys.exit(f"{name}: the answers differ")
        total = one.client + one.scheduler + one.workers
        busy = total / (one.client + one.scheduler)
        print(
            f"| {name} | {one.seconds:.1f} s | {two.seconds:.1f} s | {one.seconds / two.seconds:.2f} "
            f"| {one.client / total:.1%} | {one.scheduler / total:.1%} | {busy:.0f} |"
        )


if __name__ == "__main__":
    main()
