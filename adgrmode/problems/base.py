"""A problem: a function, its bounds, and what is known about its outputs."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adgrmode import checks
from adgrmode.kernels.jit import Floats
from adgrmode.problems.arguments import Selection, bounds, flags
from adgrmode.problems.values import constraint_values, failed, numbers, stack

__all__ = ["Function", "Map", "Problem", "Selection", "constraint_values", "numbers", "stack"]

Function = Callable[[Floats], Any]
Map = Callable[[Callable[[Floats], Any], Iterable[Floats]], Iterable[Any]]


class Problem:
    """A box-bounded problem with two or more objectives.

    >>> problem = Problem(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), [-5], [5])
    >>> problem.evaluate([[1.0], [2.0]]).tolist()
    [[1.0, 1.0], [4.0, 0.0]]

    Args:
        f: Maps a point to its objectives. It gets a copy, which it may change. ``None``
            if the values will come through :meth:`Optimizer.tell`.
        lower: One finite bound for each variable. A number is repeated to match ``upper``.
        upper: Likewise. Equal bounds fix a variable.
        vectorized: Whether ``f`` and ``constraints`` take (n, D) points and return a row each.
        constraints: A function, or a list of them, whose values must all be at most 0.
        integer: The variables that take whole values: indices, one flag each, or ``True``.
        maximize: The objectives to maximise: indices, one flag each, or ``True``.
        name: The problem's name in tables. The function's name by default.
        variables: Names for the variables, used in frames.
        objectives: Names for the objectives, used in frames and plots.
        n_obj: The number of objectives. If given, ``f`` is checked against it.
        front: Points of the true or best known front. Only the metrics use them.
    """

    pop_size = 100
    generations = 250

    def __init__(
        self,
        f: Function | None,
        lower: ArrayLike,
        upper: ArrayLike,
        *,
        vectorized: bool = False,
        constraints: Function | Sequence[Function] | None = None,
        integer: Selection = False,
        maximize: Selection = False,
        name: str | None = None,
        variables: Sequence[str] | None = None,
        objectives: Sequence[str] | None = None,
        n_obj: int | None = None,
        front: ArrayLike | None = None,
    ) -> None:
        self.f, self.vectorized, self.maximize = f, vectorized, maximize
        self.constraints = [constraints] if callable(constraints) else list(constraints or [])
        for function in ([] if f is None else [f]) + self.constraints:
            if not callable(function):
                raise TypeError(f"f and constraints must be functions, not {function!r}.")
        self.name = str(name or getattr(f, "__name__", "problem"))
        self.lower, self.upper = bounds(lower, upper)
        self.integer = flags(integer, self.n_var, "integer", "variables")
        self.lower[self.integer] = np.ceil(self.lower[self.integer])
        self.upper[self.integer] = np.floor(self.upper[self.integer])
        for i in np.flatnonzero(self.lower > self.upper):
            raise ValueError(f"Variable {i} is an integer, but none lies within its bounds.")
        self.variables = list(variables or (f"x{i + 1}" for i in range(self.n_var)))
        if len(self.variables) != self.n_var:
            raise ValueError(f"{len(self.variables)} names for {self.n_var} variables.")
        self.objectives = list(objectives or [])
        self._front = None if front is None else np.atleast_2d(numbers(front, "front"))
        if self._front is not None and not (self._front.size and np.isfinite(self._front).all()):
            raise ValueError("front must hold at least one point, and only finite values.")
        counts = {n_obj, len(self.objectives) or None}
        counts.add(None if self._front is None else self._front.shape[1])
        stated = [checks.objective_count(count) for count in counts if count is not None]
        if len(stated) > 1:
            raise ValueError(f"n_obj, objectives and front disagree: {sorted(stated)} objectives.")
        self.n_obj = stated[0] if stated else None

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.n_var} variables, {self.n_obj or '?'} objectives>"

    @property
    def n_var(self) -> int:
        """The number of variables."""
        return len(self.lower)

    def evaluate(self, X: ArrayLike) -> Floats:
        """The objectives of (n, D) points, or of one point."""
        points = numbers(X, "X")
        if points.ndim not in (1, 2) or points.shape[-1] != self.n_var:
            raise ValueError(f"{self.name} has {self.n_var} variables; X has shape {points.shape}.")
        F = self.assess(np.atleast_2d(points))[0]
        return F if points.ndim == 2 else F[0]

    def assess(self, X: Floats, map: Map | None = None) -> tuple[Floats, Floats]:
        """The objectives and constraint values of (n, D) points, through ``map`` if given."""
        if self.vectorized and map is None:
            return self._batch(X)
        rows: list[tuple[Floats, Floats]] = []
        for row in (self._point(x) for x in X) if map is None else map(self._point, list(X)):
            rows.append(row)
            for source, first, now in zip(("f", "constraints"), rows[0], row, strict=True):
                if now.shape != first.shape and not failed(first) and not failed(now):
                    raise ValueError(
                        f"{source} returned {now.size} values after returning {first.size}."
                    )
        if len(rows) != len(X):
            raise ValueError(f"map returned {len(rows)} results for {len(X)} points.")
        return stack([row[0] for row in rows], "f"), stack([row[1] for row in rows], "constraints")

    def signs(self, n_obj: int) -> Floats:
        """-1 for each objective to maximise, 1 for the others."""
        return np.where(flags(self.maximize, n_obj, "maximize", "objectives"), -1.0, 1.0)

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

    def _call(self, x: Floats) -> tuple[Floats, list[Floats]]:
        if self.f is None:
            raise ValueError("This problem has no function: use Optimizer.ask and tell.")
        F = numbers(self.f(x.copy()), "The result of f")
        return F, [constraint_values(g(x.copy())) for g in self.constraints]

    def _batch(self, X: Floats) -> tuple[Floats, Floats]:
        F, parts = self._call(X)
        for source, values in [("f", F), *(("A constraint", part) for part in parts)]:
            if values.ndim not in (1, 2) or len(values) != len(X):
                raise ValueError(
                    f"{source} is vectorized and must return a row for each of {len(X)} points, "
                    f"but returned shape {values.shape}. np.column_stack makes such rows."
                )
        return F.reshape(len(X), -1), np.column_stack(parts) if parts else np.empty((len(X), 0))

    def _point(self, x: Floats) -> tuple[Floats, Floats]:
        if self.vectorized:
            F, G = self._batch(x[None])
            return F[0], G[0]
        F, parts = self._call(x)
        if F.size != max(F.shape, default=1):
            raise ValueError(f"f must return one value an objective, not shape {F.shape}.")
        if not failed(F):
            self.check_width(F.size)
        return F.ravel(), np.concatenate([np.empty(0), *(part.ravel() for part in parts)])

    def check_width(self, n_obj: int) -> None:
        """Refuse a number of objective values that this problem cannot have."""
        if n_obj < 2:
            raise ValueError(
                f"f returned {n_obj} value a point; two objectives or more are needed."
            )
        if self.n_obj not in (None, n_obj):
            raise ValueError(f"f returned {n_obj} values, but there are {self.n_obj} objectives.")
        self.signs(n_obj)
