"""Starting from points that are already evaluated."""

import numpy as np

from adgrmode.engine.evaluations import undominated
from adgrmode.engine.population import Population
from adgrmode.kernels.geometry import normalize
from adgrmode.kernels.jit import Flags, Floats, Ints


class Known:
    """A set of points that must not be evaluated again."""

    def __init__(self, X: Floats) -> None:
        self._keys = set(_keys(X))

    def holds(self, X: Floats) -> Flags:
        """Whether each row is one of them."""
        return np.array([key in self._keys for key in _keys(X)], bool)


def _keys(X: Floats) -> list[bytes]:
    content, size = (X + 0.0).tobytes(), X.itemsize * X.shape[1]  # adding 0 drops the sign of -0
    return [content[start : start + size] for start in range(0, len(content), size)]


def first_of_each(X: Floats, rows: Ints) -> Ints:
    """The ``rows`` whose point is not at an earlier one."""
    first = dict(zip(_keys(X[rows[::-1]]), rows[::-1].tolist(), strict=True))
    return np.array(sorted(first.values()), np.int64)


def best(points: Population, count: int) -> Ints:
    """Up to ``count`` rows, of any number: by front if feasible, and then by violation.

    An algorithm's own survival will not do here. It expects two generations, and its memory
    of making the second.
    """
    left, chosen = np.flatnonzero(points.violation == 0), np.empty(0, np.int64)
    while len(left) and len(chosen) < count:
        leading = undominated(points.F[left])
        front, left = left[leading], left[~leading]
        chosen = np.concatenate((chosen, front[_spread(points.F[front], count - len(chosen))]))
    infeasible = np.flatnonzero(points.violation > 0)
    order = np.argsort(points.violation[infeasible], kind="stable")
    return np.concatenate((chosen, infeasible[order[: count - len(chosen)]]))


def _spread(F: Floats, count: int) -> Ints:
    """The best row in each objective, then again and again the farthest from those chosen."""
    if len(F) <= count:
        return np.arange(len(F))
    columns = normalize(F).T.copy()
    chosen, gaps = list(dict.fromkeys(F.argmin(axis=0).tolist()))[:count], np.full(len(F), np.inf)
    for k in range(count):
        if k == len(chosen):
            chosen.append(int(gaps.argmax()))
        squares = np.zeros(len(F))
        for column in columns:
            difference = column - column[chosen[k]]
            squares += difference * difference
        gaps = np.minimum(gaps, squares)
        gaps[chosen[k]] = -1.0
    return np.array(chosen)
