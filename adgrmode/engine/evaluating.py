"""Evaluating the points of a generation, so that a stop loses none that is finished."""

from collections.abc import Callable
from itertools import accumulate, pairwise
from time import time
from typing import Any, Protocol

import numpy as np

from adgrmode.engine.evaluations import first_widths
from adgrmode.engine.reading import told
from adgrmode.kernels.jit import Floats, Ints
from adgrmode.problems.base import Problem
from adgrmode.problems.calling import Map, Task, first_row, skipped
from adgrmode.problems.outputs import Batch, Reading, gather
from adgrmode.problems.points import shown

_NUMBERS = frozenset((float, np.float64, int, np.int64))
Save = Callable[[Callable[[], None] | None], None]
"""Saves the run if that is due, after calling its argument to bring the run up to date."""


class _Run(Protocol):
    """Where values go. ``rows`` are those of the generation; None for all."""

    problem: Problem

    def _tell(self, X: Floats, rows: Ints | None, F: Any, G: Any) -> None: ...

    def _record(self, rows: Ints | None, batch: Batch) -> None: ...


class Evaluator:
    """Calls a problem's functions for a run."""

    def __init__(self, run: _Run, map: Map | None, skip: bool, save: Save | None) -> None:
        self.run, self.problem, self.map, self.skip, self.save = run, run.problem, map, skip, save
        self.own_assess = getattr(run.problem.assess, "__func__", None) is not Problem.assess
        self.at_once = not skip and (self.own_assess or (run.problem.vectorized and map is None))
        hurried = map is None and save is None and not (self.own_assess or run.problem.vectorized)
        self.widths: list[int] | None = [] if hurried else None
        """How many numbers each function returns: empty until known, None if not plain numbers."""

    def evaluate(self, X: Floats, rows: Ints | None, deadline: float | None) -> bool:
        """Give the run the values of ``X``; say whether all were started before ``deadline``."""
        if self.widths and deadline is None:
            return self._plainly(X, rows, self.widths)
        if not self.at_once:
            return self._one_by_one(X, rows, deadline)
        if deadline is not None and time() >= deadline:
            return False
        if self.own_assess:
            self.run._tell(X, rows, *self.problem.assess(shown(self.problem, X), self.map))
        else:
            self.run._record(rows, self.problem._batch(X))
        return True

    def _plainly(self, X: Floats, rows: Ints | None, widths: list[int]) -> bool:
        """A short cut for :meth:`_one_by_one`, left for good at a result that is not plain numbers.

        Reading each result in the general way takes longer than a cheap function does.
        """
        problem, total, count = self.problem, sum(widths), 0
        places, values, odd = np.arange(len(X)) if rows is None else rows, list[float](), None
        try:
            for x in X:
                try:
                    returned = problem._call(x)
                except Exception as error:
                    if (odd := problem._failure(x, error, self.skip)) is None:
                        raise
                    break
                if len(returned) != len(widths) or not _extend(values, returned, widths):
                    odd = problem._reading(x, returned)
                    break
                count += 1
        finally:
            if count:
                table = np.array(values[: count * total], float).reshape(count, total)
                parts = [table[:, a:b].copy() for a, b in pairwise([0, *accumulate(widths)])]
                self.run._record(rows if count == len(X) else places[:count], Batch(parts, {}, {}))
        if odd is None:
            return True
        self.widths, rest = None, slice(count + 1, None)
        self.run._record(places[count : count + 1], gather([odd]))
        return count + 1 == len(X) or self._one_by_one(X[rest], places[rest], None)

    def _one_by_one(self, X: Floats, rows: Ints | None, deadline: float | None) -> bool:
        finished: dict[int, Reading] = {}

        def record() -> None:
            if finished:
                places, batch = np.array(list(finished)), gather(list(finished.values()))
                finished.clear()
                some = places if rows is None else rows[places]
                self.run._record(rows if len(places) == len(X) else some, batch)
                if self.widths == [] and batch.parts[0].shape[1] > 1:
                    self.widths = [part.shape[1] for part in batch.parts]

        task = (_Assessing if self.own_assess else Task)(self.problem, self.skip, deadline)
        count = 0
        try:
            for place, reading in task.over(X, self.map):
                finished[place], count = reading, count + 1
                if self.save and count < len(X):
                    self.save(record)
        finally:
            record()
        return count == len(X)


def _extend(values: list[float], returned: list[Any], widths: list[int]) -> bool:
    """Add one point's numbers to ``values``; say whether they were plain, and as many as ever."""
    for k, each in enumerate(returned):
        kind = type(each)
        if kind in _NUMBERS and widths[k] == 1:
            values.append(each)
            continue
        if kind is np.ndarray and each.ndim == 1 and each.dtype == float:
            each = each.tolist()
        elif (kind is not tuple and kind is not list) or not _NUMBERS.issuperset(map(type, each)):
            return False
        if len(each) != widths[k]:
            return False
        values += each
    return True


class _Assessing(Task):
    """A task for a problem whose class has an ``assess`` of its own."""

    def _point(self, x: Floats) -> Reading:
        problem, X = self.problem, x[None]
        assert isinstance(problem, Problem)
        try:
            F, G = problem.assess(shown(problem, X))
        except Exception as error:
            return skipped(problem, error)
        return first_row(told(problem, X, F, G, first_widths(problem)))
