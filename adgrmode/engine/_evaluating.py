"""Evaluating a generation's designs, so that a stop loses none that is finished."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor
from functools import partial
from operator import itemgetter
from threading import RLock
from time import time

import numpy as np

from adgrmode._evaluations import Evaluation, Evaluations
from adgrmode.engine._calling import Caller, note
from adgrmode.engine._mapping import Map, evaluate_through
from adgrmode.engine._run import Run
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.problems.base import Problem, schema_of
from adgrmode.problems.named import NamedProblem

_SHIPPED = {"assess": Problem.assess, "evaluate": Problem.evaluate, "f": NamedProblem.f}


def caller_for(problem: Problem, skip: bool, map: Map | None = None) -> Caller:
    """What evaluates a problem's designs. A subclass's own ``assess`` stands for its functions."""
    schema = schema_of(problem)
    if _has_own(problem, "assess"):
        schema = schema._replace(assess=partial(_assess, problem, map))
    elif _has_own(problem, "evaluate") and not _has_own(problem, "f"):  # of a benchmark
        raise ValueError(f"A run calls f, not evaluate: change the f of {problem.name}.")
    return Caller(schema, skip)


def _has_own(problem: Problem, method: str) -> bool:
    return getattr(getattr(problem, method), "__func__", None) is not _SHIPPED[method]


def _assess(problem: Problem, map: Map | None, X: Floats) -> tuple[Floats, Floats]:
    return problem.assess(X, map)


class Evaluator:
    """Calls a problem's functions for a run, and hands it each record.

    The arguments are those of ``minimize``; no design is started after the ``deadline``.
    """

    def __init__(
        self,
        run: Run,
        skip: bool,
        map: Map | None,
        workers: int,
        timeout: float | None,
        deadline: float | None,
    ) -> None:
        problem = run.plan.problem
        self.run, self.skip, self.map, self.deadline = run, skip, map, deadline
        self.after_each: Callable[[], None] | None = None
        self.missing_key: str | None = None
        self._lock, self._shape, self._workers = RLock(), list[object](), None
        self._queue: list[tuple[int, Evaluation]] = []
        self._orders: dict[frozenset[str], tuple[str, ...]] = {}
        if not skip and _has_own(problem, "assess"):
            self.caller, self.map = caller_for(problem, skip, map), None  # it uses the map itself
        else:
            self.caller = caller_for(problem, skip)
        if workers:
            from adgrmode.engine._workers import Workers

            self._workers = Workers(self.caller, workers, timeout)
            self.map = self._workers.map

    @property
    def out_of_time(self) -> bool:
        """Whether it is too late to start a design."""
        return self.deadline is not None and time() >= self.deadline

    def evaluate(self, rows: Ints, X: Floats) -> None:
        """Give the run the records of these rows of its generation, if there is time for them."""
        self.missing_key, run = None, self.run
        if len(rows) and not self.out_of_time:
            self._evaluate(rows, X, self.deadline)
        if run.state.population is None and not run.state.finished and len(rows):
            self._evaluate(rows[:1], X[:1], None)  # however short the time, a result needs a point
        if self.after_each:
            self.after_each()

    def _evaluate(self, rows: Ints, X: Floats, deadline: float | None) -> None:
        if self.map is None and self.caller.takes_many and not self.skip:
            return self.run.record(rows, self.caller.many(X))
        try:
            if self.map is not None:
                return self._through_map(self.map, rows, X, deadline)
            for row, x in zip(rows.tolist(), X, strict=True):
                if deadline is not None and time() >= deadline:
                    break
                self._receive(row, self.caller.point(x))
        finally:
            self.flush()

    def close(self) -> None:
        """End the workers, if there are any."""
        if self._workers is not None:
            self._workers.close()

    def flush(self) -> None:
        """Pass the queue on to the run. Another thread may call this at any time."""
        with self._lock:
            count = len(self._queue)
            queue = sorted(self._queue[:count], key=itemgetter(0))
            if queue:
                self._record(*zip(*queue, strict=True))
                del self._queue[:count]

    def _receive(self, row: int, evaluation: Evaluation) -> None:
        """Queue a record that is shaped like one that the run took; any other it checks at once.

        Taking records one at a time would cost more than a cheap function does.
        """
        if self.skip:
            self.run.raised_at[row] = evaluation.raised_at
        shape: list[object] = [*map(len, evaluation.blocks)]
        if evaluation.outputs or evaluation.labels:
            shape += *(evaluation.outputs or ()), evaluation.labels
        if shape == self._shape and not evaluation.missing_key:
            self._queue.append((row, evaluation))
        else:
            with self._lock:
                self.flush()
                try:
                    self._check_order(evaluation.labels)
                    self._record([row], [evaluation])
                except ValueError as error:
                    note(error, f"Returned at {self.run.schema.describe(evaluation.x)}")
                    raise
            self.missing_key = self.missing_key or evaluation.missing_key
            if all(math.isfinite(value) for block in evaluation.blocks for value in block):
                self._shape = shape
        if self.after_each:
            self.after_each()

    def _check_order(self, labels: tuple[str, ...]) -> None:
        first = self._orders.setdefault(frozenset(labels), labels)
        if first != labels:
            raise ValueError(
                f"f returned {labels} after {first}, which could be read either by label or by "
                "position. Name them: Problem(objectives=[...])."
            )

    def _record(self, rows: Sequence[int], each: Sequence[Evaluation]) -> None:
        asked, places = self.run.state.asked, np.array(rows)
        assert asked is not None
        self.run.record(places, Evaluations.gather(asked[places], each))

    def _through_map(self, map: Map, rows: Ints, X: Floats, deadline: float | None) -> None:
        """If a user's pool broke in an earlier run, try one design at a time to find the cause."""

        def evaluate(start: int, stop: int) -> None:
            def receive(place: int, evaluation: Evaluation) -> None:
                self._receive(int(rows[start + place]), evaluation)

            evaluate_through(map, self.caller, X[start:stop], receive, deadline)

        if self.run.state.pool_broke and self.skip and self._workers is None:
            list(map(len, [X[0]]))  # a pool that is broken already proves nothing
            for i, row in enumerate(rows.tolist()):
                try:
                    evaluate(i, i + 1)
                except BrokenExecutor as error:
                    self._receive(row, self.caller.failure(X[i], error))
                    self._note_broken_pool(False)
                    raise
            return
        try:
            evaluate(0, len(rows))
        except BrokenExecutor:
            self._note_broken_pool(True)
            raise

    def _note_broken_pool(self, broke: bool) -> None:
        with self._lock:
            self.run.state = self.run.state._replace(pool_broke=broke)
