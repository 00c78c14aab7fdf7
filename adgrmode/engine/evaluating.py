"""Evaluating the points of a generation, so that a stop loses none that is finished."""

from collections.abc import Callable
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

Save = Callable[[Callable[[], None] | None], None]
"""Saves the run if that is due, after calling its argument to bring the run up to date."""


class _Run(Protocol):
    """Where values go. ``rows`` are those of the generation; None for all."""

    problem: Problem

    def _tell(self, X: Floats, rows: Ints | None, F: Any, G: Any) -> None: ...

    def _record(self, rows: Ints | None, batch: Batch) -> None: ...


class Evaluator:
    """Calls a problem's functions for a run."""

    def __init__(self, run: _Run, map: Map | None, skip: bool, save: Save) -> None:
        self.run, self.problem, self.map, self.skip, self.save = run, run.problem, map, skip, save
        self.own_assess = getattr(run.problem.assess, "__func__", None) is not Problem.assess
        self.at_once = not skip and (self.own_assess or (run.problem.vectorized and map is None))

    def evaluate(self, X: Floats, rows: Ints | None, deadline: float | None) -> bool:
        """Give the run the values of ``X``; say whether all were started before ``deadline``."""
        if not self.at_once:
            return self._one_by_one(X, rows, deadline)
        if deadline is not None and time() >= deadline:
            return False
        if self.own_assess:
            self.run._tell(X, rows, *self.problem.assess(shown(self.problem, X), self.map))
        else:
            self.run._record(rows, self.problem._batch(X))
        return True

    def _one_by_one(self, X: Floats, rows: Ints | None, deadline: float | None) -> bool:
        finished: dict[int, Reading] = {}

        def record() -> None:
            if finished:
                places, batch = np.array(list(finished)), gather(list(finished.values()))
                finished.clear()
                some = places if rows is None else rows[places]
                self.run._record(rows if len(places) == len(X) else some, batch)

        task = (_Assessing if self.own_assess else Task)(self.problem, self.skip, deadline)
        count = 0
        try:
            for place, reading in task.over(X, self.map):
                finished[place], count = reading, count + 1
                if count < len(X):
                    self.save(record)
        finally:
            record()
        return count == len(X)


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
