"""A problem: a function, its variables, and what is known about its outputs."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adgrmode.kernels.jit import Floats
from adgrmode.problems.arguments import Selection
from adgrmode.problems.calling import Functions, Map, Task
from adgrmode.problems.description import Function
from adgrmode.problems.outputs import gather
from adgrmode.problems.points import read_points, shown
from adgrmode.problems.values import constraint_values, numbers, stack

__all__ = ["Function", "Map", "Problem", "Selection", "constraint_values", "numbers", "stack"]


class Problem(Functions):
    """A bounded problem with two or more objectives.

    >>> problem = Problem(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), [-5], [5])
    >>> problem.evaluate([[1.0], [2.0]]).tolist()
    [[1.0, 1.0], [4.0, 0.0]]

    >>> def plank(length, boards, wood):
    ...     return {"cost": length * boards * {"oak": 3, "pine": 1}[wood], "sag": length / boards}
    >>> problem = Problem(
    ...     plank,
    ...     variables={"length": (1, 4), "boards": range(1, 6), "wood": ["oak", "pine"]},
    ...     objectives=["cost", "sag"],
    ... )
    >>> problem.evaluate({"length": 2, "boards": 4, "wood": "oak"}).tolist()
    [24.0, 0.5]

    Args:
        f: Maps a point to its objectives, to a dict that holds them, or to ``None`` if the
            point failed. It gets a copy, which it may change. ``f`` itself is ``None`` if the
            values will come through :meth:`Optimizer.tell`.
        lower: One finite bound for each variable. A number is repeated to match ``upper``.
        upper: Likewise. Equal bounds fix a variable.
        vectorized: Whether the functions take many points and return a row for each.
        constraints: Keys of ``f``'s dict, or functions, whose values must all be at most 0.
        equalities: Likewise, for values that must be within 0.0001 of 0.
        integer: The variables that take whole values: names, indices, one flag each, or ``True``.
        maximize: The objectives to maximise: names, indices, one flag each, or ``True``.
        name: The problem's name in tables. The function's name by default.
        variables: Names for the variables. Or, in place of the bounds, a dict from each name
            to ``(low, high)``, a ``range`` or a list of unordered choices; the functions are
            then called by name.
        objectives: Names for the objectives, which are their keys if ``f`` returns a dict.
        n_obj: The number of objectives. If given, ``f`` is checked against it.
        front: Points of the true or best known front. Only the metrics use them.
    """

    pop_size = 100
    generations = 250

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls._undeclared = cls._undeclared or "assess" in vars(cls)

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.n_var} variables, {self.n_obj or '?'} objectives>"

    def evaluate(self, X: ArrayLike) -> Floats:
        """The objectives of (n, D) points, or of one point. A frame or dict is read by name."""
        points = read_points(self, X, "X")[0]
        if points.ndim not in (1, 2) or points.shape[-1] != self.n_var:
            raise ValueError(f"{self.name} has {self.n_var} variables; X has shape {points.shape}.")
        F = self.assess(shown(self, np.atleast_2d(points)))[0]
        if F.shape[1:] == (1,) and self.n_obj and not np.isfinite(F).any():
            F = F.repeat(self.n_obj, axis=1)
        return F if points.ndim == 2 else F[0]

    def assess(self, X: Floats, map: Map | None = None) -> tuple[Floats, Floats]:
        """The objectives and constraint values of (n, D) points, through ``map`` if given.

        Equalities come last among the constraints.
        """
        if self._options is not None or not isinstance(X, np.ndarray):
            X = read_points(self, X, "X")[0]
        if not len(X):
            return np.empty((0, self.n_obj or 0)), np.empty((0, 0))
        if self.vectorized and map is None:
            batch = self._batch(X)
        else:
            batch = gather([reading for _, reading in Task(self).over(X, map)])
        if batch.doubt and np.isnan(np.hstack(batch.parts)).all(axis=0).any():
            raise ValueError(batch.doubt)
        return batch.parts[0], np.hstack([np.empty((len(X), 0)), *batch.parts[1:]])

    def pareto_front(self) -> Floats:
        """Points of the reference front, a row each."""
        return self._reference.copy()

    @cached_property
    def _reference(self) -> Floats:
        return self._compute_front()

    def _compute_front(self) -> Floats:
        if self._front is None:
            raise ValueError(f"{self.name} has no reference front. Give one: Problem(front=...).")
        return self._front
