"""The field's usual operators, for an algorithm of your own. They are those of the rivals.

They draw from the run's random stream, return new arrays, and change none that they are given.

>>> import adgrmode as ag
>>> class Mine(ag.Algorithm):
...     def vary(self, X, F, search):
...         mothers, fathers = search.generator().integers(len(X), size=(2, len(X)))
...         children = ag.operators.sbx(X, mothers, fathers, search)
...         return ag.operators.polynomial_mutation(children, search)
...
...     def survive(self, F, search):
...         return F.sum(axis=1).argsort(kind="stable")[: search.pop_size]
>>> ag.minimize("DTLZ2", Mine(), pop_size=20, generations=5, seed=1).evaluations
120
"""

import numpy as np
from numpy.typing import ArrayLike

from adgrmode import checks
from adgrmode._inputs.values import numbers
from adgrmode.algorithms.base import Search
from adgrmode.kernels import directions, operators
from adgrmode.kernels.jit import Floats, Ints

__all__ = ["polynomial_mutation", "reference_directions", "sbx"]

MAX_WEIGHTS = 10**7


def sbx(X: ArrayLike, mothers: ArrayLike, fathers: ArrayLike, search: Search) -> Floats:
    """Simulated binary crossover (Deb and Agrawal, 1995): one child for each pair of parents.

    Each variable is crossed with probability 1/2, and is otherwise the mother's. The distribution
    index is 20. Parents and children beyond the bounds are clipped to them.

    Args:
        X: The members, a row each.
        mothers: For each child, the row of its mother in ``X``.
        fathers: Likewise, of its father.
        search: What ``vary`` was given.
    """
    members, bounds = _within_bounds(X, search)
    mothers = _parents(mothers, len(members), "mothers")
    fathers = _parents(fathers, len(members), "fathers")
    if len(mothers) != len(fathers):
        raise ValueError(f"There are {len(mothers)} mothers but {len(fathers)} fathers.")
    return operators.sbx(search.rng, members, mothers, fathers, bounds, False)[: len(mothers)]


def polynomial_mutation(X: ArrayLike, search: Search) -> Floats:
    """Bounded polynomial mutation (Deb and Goyal, 1996) of each row of ``X``.

    Each of the D variables mutates with probability 1 / D. The distribution index is 20. Values
    beyond the bounds are first clipped to them.
    """
    members, bounds = _within_bounds(X, search)
    return operators.polynomial_mutation(search.rng, members, bounds)


def reference_directions(n_obj: int, size: int) -> Floats:
    """At most ``size`` evenly spread rows of weights that sum to 1 (Das and Dennis, 1998).

    It is the finest lattice that fits, and never less than the ``n_obj`` axes. One with no interior
    point gets a second layer, halfway to the centre, as in NSGA-III.

    >>> reference_directions(3, 100).shape, reference_directions(10, 275).shape
    ((91, 3), (275, 10))
    """
    n_obj = checks.objective_count(n_obj)
    size = checks.whole_number(size, "size", 1, most=MAX_WEIGHTS // n_obj)
    return directions.reference_directions(n_obj, size).copy()


def _within_bounds(X: ArrayLike, search: Search) -> tuple[Floats, Floats]:
    """A checked copy of ``X``, clipped to the bounds; and the bounds."""
    if not isinstance(search, Search):
        raise TypeError(f"search must be the Search that the step was given, not {search!r:.80}.")
    members, bounds = numbers(X, "X"), np.array(search.bounds, float, order="C")
    lower, upper = bounds
    if members.shape[1:] != lower.shape:
        raise ValueError(
            f"X needs a row for each member and {len(lower)} columns, not shape {members.shape}."
        )
    if not np.isfinite(members).all():
        raise ValueError("X holds NaN or infinity.")
    return members.clip(lower, upper, out=members), bounds


def _parents(chosen: ArrayLike, n: int, name: str) -> Ints:
    """``chosen`` as rows of ``n`` members. The kernels check no index."""
    rows = np.asarray(chosen)
    if rows.ndim != 1 or (rows.size and rows.dtype.kind not in "iu"):
        raise ValueError(f"{name} must be a list of row numbers, as integers, not {chosen!r:.80}.")
    outside = rows[(rows < 0) | (rows >= n)]
    if len(outside):
        raise ValueError(f"{name} has row {outside[0]}, but the rows of X are 0 to {n - 1}.")
    return rows.astype(np.int64)
