"""Where batches run: local processes, or a Dask cluster."""

import math
import multiprocessing
import os
import time
from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any

import loky
import psutil

from adgrmode import checks
from adgrmode.engine._sending import pack
from adgrmode_study.parameters import scalar
from adgrmode_study.running.cells import Cell
from adgrmode_study.running.progress import say
from adgrmode_study.running.worker import (
    Batch,
    Outcome,
    compute,
    compute_ours,
    compute_sent,
    follow,
    starting,
    warm_up,
)

MAY_FORK = "_ADGRMODE_MAY_FORK"  # set in the kernels of `make book` and `make notebook` on Linux
_DASK_TIMEOUT = "distributed.comm.timeouts.connect"
_THREAD_COUNTS = [f"{pool}_NUM_THREADS" for pool in ("OMP", "OPENBLAS", "MKL", "NUMBA")]


class Parcel:
    """The reader's cells of a campaign, packed together so that what they share goes once."""

    def __init__(self, cells: Sequence[Cell] = ()) -> None:
        self.content = pack(list(cells)) if cells else b""
        self._places = {cell: place for place, cell in enumerate(cells)}

    def task(self, batch: Batch, *content: Any) -> tuple[Any, ...]:
        """The call that computes a batch elsewhere, where ``content`` is, or else was, sent."""
        if batch.cell not in self._places:
            return compute_ours, batch
        return compute_sent, batch._replace(cell=None), self._places[batch.cell], *content  # type: ignore[arg-type]


class Processes:
    """Fresh local processes, by default of one thread each. They start when first needed.

    loky starts them the same way whatever ``multiprocessing`` is set to, needs no main
    guard, and can send functions and classes that a notebook defined. With ``forked`` they
    are copies of this process, which saves each some seconds of imports. loky then
    ignores ``env``, so they keep this process's thread counts; the package's runs use one thread.
    """

    def __init__(self, workers: int, parcel: Parcel) -> None:
        self.workers, self._parcel = workers, parcel
        self._pool: Any = None
        self.forked = MAY_FORK in os.environ and not parcel.content  # a reader's may use threads

    def submit(self, batch: Batch) -> "Future[Outcome]":
        warm_up(batch.cell)  # compile here once, not in every worker at the same time
        task = self._parcel.task(batch)
        if self._pool is None:
            self._pool = loky.ProcessPoolExecutor(
                self.workers,
                context=multiprocessing.get_context("fork") if self.forked else None,
                initializer=follow,
                initargs=(os.getpid(), self._parcel.content),
                env={name: os.environ.get(name, "1") for name in _THREAD_COUNTS},
            )
        try:
            with starting():
                return self._pool.submit(*task)
        except BrokenExecutor:
            self.close()
            return self.submit(batch)

    def died(self, error: BaseException) -> bool:
        return isinstance(error, BrokenExecutor)

    def close(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
            self._pool = None


class Cluster:
    """The workers of a Dask scheduler."""

    def __init__(self, address: str, parcel: Parcel) -> None:
        try:
            import dask
            from distributed import Client
        except ImportError:
            raise ImportError("A scheduler needs Dask: pip install distributed") from None
        self._address, self._parcel = address, parcel
        self._patience = dask.utils.parse_timedelta(dask.config.get(_DASK_TIMEOUT))
        try:
            self._client = Client(address, set_as_default=False)
        except OSError as error:
            raise ConnectionError(f"No Dask scheduler answers at {address}.") from error
        self._executor = self._client.get_executor(pure=False)
        self._content = self._client.submit(bytes, parcel.content, pure=False)  # sent just once
        self._asked, self._threads, self._idle_since = -math.inf, 0, math.inf

    @property
    def workers(self) -> int:
        """At least 1, so that a cluster that grows on demand is given work to grow for."""
        if time.monotonic() - self._asked >= 1:
            with self._alive():
                self._threads = sum(self._client.nthreads().values())
            self._asked = time.monotonic()
        return max(1, self._threads)

    def submit(self, batch: Batch) -> "Future[Outcome]":
        with self._alive():
            return self._executor.submit(*self._parcel.task(batch, self._content))

    def died(self, error: BaseException) -> bool:
        from distributed import KilledWorker

        return isinstance(error, KilledWorker)

    def close(self) -> None:
        self._client.close()

    def _check(self, cancelled: bool) -> None:
        """Raise if the work handed out will never come back."""
        if cancelled:
            raise self._lost()
        if self.workers == self._threads:
            self._idle_since = math.inf
        elif self._idle_since == math.inf:
            self._idle_since = time.monotonic()
            say(f"The Dask scheduler has no workers. Waiting {self._patience:g} s for one.")
        elif time.monotonic() - self._idle_since > self._patience:
            raise ConnectionError(
                f"The Dask scheduler at {self._address} has no workers. Start some with `dask "
                f"worker {self._address}`, or raise Dask's {_DASK_TIMEOUT} to wait longer."
            )

    @contextmanager
    def _alive(self) -> Iterator[None]:
        if self._client.status != "running":
            raise self._lost()
        try:
            yield
        except (OSError, CancelledError) as error:
            raise self._lost() from error

    def _lost(self) -> ConnectionError:
        return ConnectionError(
            f"The Dask scheduler at {self._address} has stopped, or dropped the work. Finished "
            "runs are stored; the same command resumes."
        )


Executor = Processes | Cluster


def worker_count(workers: Any = None) -> int:
    """How many local processes to start: as given, or ``ADGRMODE_WORKERS``, or one a core."""
    if workers is None:
        workers = os.environ.get("ADGRMODE_WORKERS") or loky.cpu_count()
    return checks.whole_number(scalar(workers), "workers", 1)


def cpu_seconds() -> float:
    """The processor time so far of this process and all that it started, alive or not."""
    total, process = 0.0, psutil.Process()
    for member in [process, *process.children(recursive=True)]:
        with suppress(psutil.Error):
            total += sum(member.cpu_times()[:4])  # user and system, its own and its children's
    return total


def execute(
    executor: Executor, waiting: deque[Batch], receive: Callable[[Batch, Outcome], None]
) -> None:
    """Compute every batch and hand each outcome to ``receive``, which may change ``waiting``.

    This process makes the batches that are to be made ``here``, while the workers go on. When a
    worker dies, the runs under way are tried again one at a time, so that only a run that kills
    its worker on its own counts as failed.
    """
    suspects = deque[Batch]()
    running: dict[Future[Outcome], Batch] = {}
    while waiting or suspects or running:
        on_trial = bool(suspects) and not running
        if on_trial:
            running[executor.submit(suspects[0])] = suspects[0]
            suspects.popleft()
        room = 0 if on_trial or suspects else 2 * executor.workers - len(running)
        for batch in list(islice((each for each in waiting if not each.here), room)):
            waiting.remove(batch)
            running[executor.submit(batch)] = batch
        if waiting and waiting[0].here and not (on_trial or any(f.done() for f in running)):
            batch = waiting.popleft()
            receive(batch, compute(batch))
            continue
        for future in _some_finished(executor, running):
            batch, error = running.pop(future), future.exception()
            if error is None:
                receive(batch, future.result())
            elif executor.died(error) and not on_trial:
                suspects += [batch._replace(seeds=[seed]) for seed in batch.seeds]
            else:
                reasons = dict.fromkeys(batch.seeds, f"{type(error).__name__}: {error}")
                receive(batch, Outcome([], reasons, is_fatal=executor.died(error)))


def _some_finished(executor: Executor, running: Collection[Future[Any]]) -> set[Future[Any]]:
    while True:
        done = wait(running, timeout=1, return_when=FIRST_COMPLETED).done
        if isinstance(executor, Cluster):
            executor._check(any(future.cancelled() for future in running))
        if done:
            return done
