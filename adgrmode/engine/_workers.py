"""The processes of ``workers=``.

Each is a loky pool of one, with one design at a time. So a worker that dies or passes the time
limit names its design, and is replaced without touching the others.

Not all of this process's state reaches them, so their first valid result is computed here again.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from functools import cache
from time import monotonic, sleep
from typing import Any

import loky
import numpy as np

from adgrmode import _patches
from adgrmode._evaluations import Evaluation
from adgrmode.engine._calling import Caller
from adgrmode.engine._mapping import Outcome, Task
from adgrmode.engine._sending import pack, unpack
from adgrmode.kernels.jit import Floats

GRACE_SECONDS = 2.0  # after an error, how long the designs under way have to finish


class Workers:
    """Up to ``count`` processes, started when there is work for them."""

    def __init__(self, caller: Caller, count: int, timeout: float | None) -> None:
        self.caller, self.timeout = caller, timeout or float("inf")
        evaluating = "adgrmode.problems.", "adgrmode._inputs.", "adgrmode.engine._calling"
        patched = [patch for patch in _patches.patches() if patch.module.startswith(evaluating)]
        if patched:
            raise ValueError(
                f"{patched[0]} was changed in memory, and workers would run what its file says. "
                "Leave out workers= and timeout=, or write a subclass."
            )
        try:
            problem = pack((caller.schema, caller.skip))
        except Exception as error:
            raise TypeError(
                f"workers= must send the problem to other processes: {error}"
            ) from error
        self.workers = [_Worker(problem) for _ in range(count)]
        self.is_checked = False

    def map(self, task: Any, points: Iterable[Floats]) -> Iterator[Outcome]:
        """The outcome of each point, as it finishes."""
        queue, busy, end = deque(points), dict[Future[Any], _Worker](), float("inf")
        while (queue and not task.stopped) or (busy and monotonic() < end):
            for worker in self.workers:
                if queue and worker.x is None and not task.stopped:
                    busy[worker.begin(queue.popleft(), task.deadline)] = worker
            wait(busy, 0.05, FIRST_COMPLETED)
            alive = {child.pid for child in multiprocessing.active_children()}
            for future, worker in list(busy.items()):
                if worker.group not in alive:  # what it started would hide its death from loky
                    worker.kill_group()
                if not worker.ready:
                    if future.done():
                        busy[busy.pop(future).started(future, task.deadline)] = worker
                elif future.done() or monotonic() - worker.since > self.timeout:
                    yield self._outcome(busy.pop(future), future)
            end = min(end, monotonic() + GRACE_SECONDS) if task.stopped else end

    def _outcome(self, worker: "_Worker", future: Future[Any]) -> Outcome:
        x, worker.x = worker.x, None
        assert x is not None
        error: BaseException = TimeoutError(f"The design passed timeout={self.timeout:g} seconds")
        if future.done():
            try:
                outcome = future.result()
            except BrokenExecutor:
                error = ChildProcessError("The design ended its worker's process")
            else:
                return self._checked(outcome)
        worker.kill()
        try:
            return Outcome(x, self.caller.failure(x, error))
        except OSError:
            return Outcome(x, error=error)

    def _checked(self, outcome: Outcome) -> Outcome:
        """Refuse the workers if this process twice gives another answer. Noise would not repeat."""
        if self.is_checked or outcome.evaluation is None:
            return outcome
        there = _values(outcome.evaluation)
        if not np.isfinite(there).any():
            return outcome
        self.is_checked = True
        here = _values(self.caller.point(outcome.x))
        if _agree(here, there) or not _agree(here, _values(self.caller.point(outcome.x))):
            return outcome
        raise ValueError(
            f"At {self.caller.schema.describe(outcome.x)} a worker got {there.tolist()}, and this "
            f"process {here.tolist()}. A worker imports your modules afresh, and gets only their "
            "top-level numbers, text, paths, arrays, lists and dicts. Pass any other value that "
            "you changed in a closure or with functools.partial, or leave out workers= and "
            "timeout=."
        )

    def close(self) -> None:
        """End every worker, and every process that one has started."""
        for worker in self.workers:
            worker.kill()


def _values(evaluation: Evaluation) -> Floats:
    """A design's objectives and constraints."""
    return np.array([value for block in evaluation.blocks for value in block], float)


def _agree(a: Floats, b: Floats) -> bool:
    """Whether they differ by rounding at most. A value near 0 may be a difference of large ones."""
    if a.shape != b.shape:
        return False
    largest = np.abs(a[np.isfinite(a)]).max(initial=0)
    return bool(np.allclose(a, b, rtol=1e-6, atol=1e-14 * largest, equal_nan=True))


class _Worker:
    """One process, and the design that it has."""

    def __init__(self, problem: bytes) -> None:
        self.problem, self.ready, self.since, self.group = problem, False, 0.0, 0
        self.pool: Any = None
        self.x: Floats | None = None

    def begin(self, x: Floats, deadline: float | None) -> Future[Any]:
        """Evaluate ``x``, or first start the process, which is no part of the design's time."""
        self.x, self.since = x, monotonic()
        if self.ready:
            with suppress(BrokenExecutor):  # it died while idle, which is no design's fault
                return self.pool.submit(_evaluate, x, deadline)
            self.kill()
        setup = self.problem, os.getpid()
        self.pool = loky.ProcessPoolExecutor(1, initializer=_set_up, initargs=setup)
        return self.pool.submit(_load)

    def started(self, loading: Future[int], deadline: float | None) -> Future[Any]:
        """Go on to the design, now that the process is up."""
        assert self.x is not None
        self.group, self.ready = loading.result(), True
        return self.begin(self.x, deadline)

    def kill(self) -> None:
        if self.pool is not None:
            self.pool.shutdown(kill_workers=True)
        self.kill_group()
        self.pool, self.ready = None, False

    def kill_group(self) -> None:
        if self.group and sys.platform != "win32":
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self.group, signal.SIGKILL)
        self.group = 0


_problem = b""  # in a worker, the packed arguments of its caller


def _set_up(problem: bytes, parent: int) -> None:
    """Lead a process group, which Ctrl-C does not reach and which ends with the parent."""
    global _problem
    _problem = problem
    if sys.platform != "win32":
        os.setsid()
        threading.Thread(target=_follow, args=[parent], daemon=True).start()


def _follow(parent: int) -> None:
    while os.getppid() == parent:
        sleep(0.2)
    os.killpg(0, signal.SIGKILL)


@cache
def _caller() -> Caller:
    return Caller(*unpack(_problem))


def _load() -> int:
    _caller()
    return os.getpid()


def _evaluate(x: Floats, deadline: float | None) -> Outcome:
    outcome = Task(_caller(), deadline)(x)
    for stream in filter(None, (sys.stdout, sys.stderr)):  # a worker ends by being killed
        stream.flush()
    return outcome
