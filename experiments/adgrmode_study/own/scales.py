"""What a score is measured on: a problem, and a reference front.

A row's ``scale`` is a benchmark's name, or else ``problem/front``: a hash of what the problem
gives at a few points, and one of the front. Either half is empty where it is not known.
"""

import hashlib
import warnings
from typing import Any

import numpy as np

from adgrmode.kernels.jit import Floats
from adgrmode.minimize import minimize
from adgrmode.problems import Problem
from adgrmode.problems.base import schema_of
from adgrmode_study.running.cells import Cell, seeded
from adgrmode_study.running.shipped import as_shipped


class Scales:
    """The scales of one request, in which each problem is probed once."""

    def __init__(self) -> None:
        self._known: dict[Problem, dict[str, str]] = {}

    def of(self, cell: Cell) -> dict[str, str]:
        """The ``scale`` and the ``reference`` of a cell's rows."""
        source = cell.source
        if isinstance(source, str):
            return {"scale": source, "reference": ""}
        if source not in self._known:
            self._known[source] = of_problem(source, cell.has_front)
        return self._known[source]


def of_problem(problem: Problem, has_front: bool = True) -> dict[str, str]:
    """The ``scale`` and the ``reference`` of scores on a problem."""
    if as_shipped(problem):
        return {"scale": problem.name, "reference": ""}
    if not has_front:
        return {"scale": f"{_behaviour(problem)}/", "reference": ""}
    front = problem.pareto_front()
    return {
        "scale": f"{_behaviour(problem)}/{front_hash(front * problem.signs(front.shape[1]))}",
        "reference": f"the problem's own front of {len(front):,} points",
    }


def front_hash(minimised: Floats) -> str:
    """A hash of a front, in whatever order its points are."""
    return _hash(minimised[np.lexsort(minimised.T)])


def _behaviour(problem: Problem) -> str:
    """A hash of six designs and their values. Of a noisy problem, only the designs count."""
    if problem.f is None:
        return ""
    try:
        first, second = _probe(problem), _probe(problem)
    except (RuntimeError, ValueError):  # no design was valid
        return _hash(problem.lower, problem.upper)
    return _hash(*first) if _hash(*first) == _hash(*second) else _hash(first[0])


def _probe(problem: Problem) -> tuple[Floats, Floats]:
    options: dict[str, Any] = {"generations": 0, "seed": 0, "on_error": "skip", "progress": False}
    schema = schema_of(problem)
    corners = schema.decoded(np.array([schema.lower, schema.upper]))  # where a moved limit shows
    with warnings.catch_warnings(action="ignore"), seeded(0):
        members = minimize(problem, "VaEA", pop_size=6, x0=corners, **options).population
    return members.X, members.reported


def _hash(*arrays: Floats) -> str:
    """Nine digits count, since the last few depend on the machine."""
    text = " ".join(f"{value + 0.0:.9g}" for array in arrays for value in np.ravel(array).tolist())
    return hashlib.sha256(text.encode()).hexdigest()[:12]
