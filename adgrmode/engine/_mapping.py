"""Evaluating designs through a ``map``, whose results may return in any order.

``map(function, points)`` gets plain points, so each outcome carries its design back, and the
design says which row it is.
"""

import os
import pickle
import traceback
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, as_completed
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing.pool import Pool
from threading import RLock
from time import sleep, time
from typing import Any, NamedTuple

import numpy as np

from adgrmode._evaluations import Evaluation
from adgrmode._inputs.choices import label
from adgrmode.engine._calling import Caller, note, sendable
from adgrmode.kernels.jit import Floats

Map = Callable[[Callable[[Floats], Any], Iterable[Floats]], Iterable[Any]]


class Outcome(NamedTuple):
    """What became of a design. It has neither a record nor an error if it was never started."""

    x: Floats
    evaluation: Evaluation | None = None
    error: BaseException | None = None


class Task:
    """The function that ``map`` gets.

    In the run's own process it tells ``listener`` of each record at once, and raises as ``f``
    does. In another it returns an exception as an outcome, since a map that meets one drops the
    results behind it.
    """

    def __init__(self, caller: Caller, deadline: float | None, home: int | None = None) -> None:
        self.caller, self.deadline, self.home = caller, deadline, home
        self.listener: Callable[[Outcome], None] = lambda outcome: None
        self.stopped = False
        self.running: list[None] = []

    def __call__(self, x: Floats) -> Outcome:
        x = np.asarray(x, float)
        if self.stopped or (self.deadline is not None and time() >= self.deadline):
            return Outcome(x)
        if os.getpid() != self.home:
            return self._elsewhere(x)
        self.running.append(None)
        try:
            outcome = Outcome(x, self.caller.point(x))
            self.listener(outcome)
            return outcome
        finally:
            self.running.pop()

    def _elsewhere(self, x: Floats) -> Outcome:
        try:
            try:
                evaluation = self.caller.point(x)
            except SystemExit as error:  # it would have ended the worker
                evaluation = self.caller.failure(x, error)
        except (Exception, SystemExit) as error:
            note(error, "In the worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
            return Outcome(x, error=_returnable(error))
        outputs = {k: _returnable(v) for k, v in (evaluation.outputs or {}).items()}
        return Outcome(x, replace(evaluation, outputs=outputs))

    def __reduce__(self) -> tuple[Any, ...]:
        return Task, (self.caller, self.deadline)


def _returnable(thing: Any) -> Any:
    """An output or an exception that another process can load; if need be, as its text."""
    with suppress(Exception):
        sent = sendable(thing)
        pickle.loads(pickle.dumps(sent))
        return sent
    if not isinstance(thing, BaseException):
        return label(thing)
    error = RuntimeError(f"{type(thing).__name__}: {thing}")
    error.__notes__ = getattr(thing, "__notes__", [])
    return error


def evaluate_through(
    map: Map,
    caller: Caller,
    X: Floats,
    receive: Callable[[int, Evaluation], None],
    deadline: float | None = None,
) -> None:
    """Give ``receive`` each row of ``X`` and its record as soon as that is known.

    After an error no further design is started, those under way are received, and it is raised.
    """
    task, lock = Task(caller, deadline, os.getpid()), RLock()
    waiting, errors, early = defaultdict(list), dict[int, BaseException](), dict[int, Outcome]()
    for row, x in reversed(list(enumerate(X))):
        waiting[x.tobytes()].append(row)

    def arrive(outcome: Outcome) -> None:
        if not isinstance(outcome, Outcome) or outcome.x.tobytes() not in waiting:
            raise ValueError(f"map must return the function's results, not {outcome!r:.60}.")
        with lock:
            rows = waiting[outcome.x.tobytes()]
            if not rows:
                return
            row, error = rows.pop(), outcome.error
            try:
                if outcome.evaluation is not None:
                    receive(row, outcome.evaluation)
            except ValueError as refusal:
                error = refusal
            if error is not None:
                errors[row], task.stopped = error, True

    def arrive_early(outcome: Outcome) -> None:
        early[id(outcome)] = outcome
        arrive(outcome)

    task.listener = arrive_early
    try:
        for outcome in _as_they_finish(map)(task, list(X.copy())):
            if early.pop(id(outcome), None) is None:
                arrive(outcome)
    except Exception:
        task.stopped = True
        while task.running:
            sleep(0.01)
        raise
    finally:
        with lock:  # a thread that is still at work must not reach the run any more
            task.stopped, absent = True, sum(len(rows) for rows in waiting.values())
            for rows in waiting.values():
                rows.clear()
    if errors:
        raise errors[min(errors)]
    if absent:
        raise ValueError(f"map returned {len(X) - absent} results for {len(X)} points.")


def _as_they_finish(map: Map) -> Map:
    """``map``, or if it is a pool's own, one that holds no result back behind a slow one."""
    pool, name = getattr(map, "__self__", None), getattr(map, "__name__", "")
    if isinstance(pool, Pool) and name in ("map", "imap"):
        return pool.imap_unordered
    return partial(_submit_each, pool) if isinstance(pool, Executor) and name == "map" else map


def _submit_each(executor: Executor, task: Any, points: Iterable[Floats]) -> Iterator[Outcome]:
    futures, errors = [], list[BaseException]()
    try:
        try:
            for x in points:
                futures.append(executor.submit(task, x))
        except RuntimeError as error:  # the pool broke meanwhile
            errors.append(error)
        for future in as_completed(futures):
            if future.cancelled():
                continue
            failure = future.exception()
            if failure is None:
                yield future.result()
            else:
                errors.append(failure)
            for other in futures if task.stopped or errors else ():
                other.cancel()
    finally:
        for future in futures:
            future.cancel()
    if errors:
        raise errors[0]
