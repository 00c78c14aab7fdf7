"""Which runs are made where: in this process if that is quicker, and otherwise by workers."""

import os
import time
from collections import deque
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any, NamedTuple

from adgrmode_study.own.checking import Checker, Receiver
from adgrmode_study.running.executors import MAY_FORK, Cluster, Processes, execute, worker_count
from adgrmode_study.running.worker import Batch, compute, warm_up

BATCH_SECONDS = 2.0  # the most work that a kill loses per worker, unless one run is longer
_WORTH_STARTING = 3.0  # the seconds of work that two fresh workers finish no sooner
_WORTH_FORKING = 0.3


class Where(NamedTuple):
    """The ``workers`` and the ``scheduler`` that the caller named, if any."""

    workers: Any = None
    scheduler: str | None = None

    @property
    def address(self) -> str | None:
        return self.scheduler or os.environ.get("ADGRMODE_SCHEDULER")


def guessed_seconds(n_obj: Any, pop_size: Any, generations: Any) -> Any:
    """About the most that one of the package's runs takes on a free core."""
    return generations * (1.2e-4 + 8e-10 * pop_size**2 * n_obj)


def compute_all(work: Sequence[Batch], receive: Receiver, where: Where) -> None:
    """Make the runs of ``work``, which has a batch for each cell, and hand them to ``receive``."""
    count = worker_count(where.workers)
    _take_turns([batch for batch in work if batch.cell.timed], receive)
    waiting = deque(_divided([batch for batch in work if not batch.cell.timed], count))
    if where.workers is None and not where.address:
        _start_here(waiting, receive)
    if not waiting:
        return
    checker = Checker(waiting, receive)
    if where.address:
        executor: Cluster | Processes = Cluster(where.address, checker.parcel)
    else:
        executor = Processes(count, checker.parcel)
    with closing(executor):
        execute(executor, checker.waiting, checker.receive)


def _take_turns(work: list[Batch], receive: Receiver) -> None:
    """Timed runs are made here, alone, and a seed at a time, so that drift affects all alike."""
    for batch in work:
        if batch.cell.code is None:  # a reader's code may have its own compiling to do
            with suppress(Exception):  # the runs themselves will report it
                replace(batch.cell, generations=min(batch.cell.generations, 1)).measure(0)
    runs = [batch._replace(seeds=[seed]) for batch in work for seed in batch.seeds]
    for batch in sorted(runs, key=lambda batch: batch.seeds):
        receive(batch, compute(batch))


def _divided(work: list[Batch], workers: int) -> list[Batch]:
    """Batches of about two seconds at most, and small enough for the workers to finish level."""
    most = sum(len(batch.seeds) for batch in work) // (8 * workers)
    parts = []
    for batch in work:
        size = 1 if batch.cell.code is None else min(most, BATCH_SECONDS // batch.seconds)
        size = max(1, int(size))
        starts = range(0, len(batch.seeds), size)
        parts += [batch._replace(seeds=batch.seeds[start : start + size]) for start in starts]
    return parts


def _start_here(waiting: deque[Batch], receive: Receiver) -> None:
    """Make the runs here if they look short, and for as long as they prove so."""
    is_ours = all(batch.cell.code for batch in waiting)
    limit = _WORTH_FORKING if is_ours and MAY_FORK in os.environ else _WORTH_STARTING
    if sum(len(batch.seeds) * batch.seconds for batch in waiting) > limit:
        return
    for batch in waiting:
        warm_up(batch.cell)
    end = time.perf_counter() + limit
    while waiting and time.perf_counter() < end:
        batch = waiting.popleft()
        receive(batch, compute(batch))
