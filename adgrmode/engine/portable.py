"""Pickling users' objects so that the pickle loads where their code does not exist."""

import pickle
from typing import Any

import numpy as np

from adgrmode.engine.evaluations import Evaluations
from adgrmode.problems.arguments import label
from adgrmode.problems.base import Problem
from adgrmode.problems.tables import cells

PLAIN = frozenset((type(None), bool, int, float, str, bytes, np.float64))


class _Either:
    """Unpickles as ``thing`` where that is possible, and elsewhere as ``stand_in``."""

    def __init__(self, thing: Any, stand_in: Any) -> None:
        self.thing, self.stand_in = thing, stand_in

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            content = pickle.dumps(self.thing)
        except Exception:
            content = b""
        return either, (content, self.stand_in)


def either(content: bytes, stand_in: Any) -> Any:
    """What a stored result calls, by this name, as it is loaded."""
    try:
        return pickle.loads(content)
    except Exception:
        return stand_in


def absent(*args: Any, **kwargs: Any) -> Any:
    """Stands, by this name, for a function that a stored result could not bring along."""
    raise ValueError("This problem was loaded with a result, and its functions are not here.")


def _value(value: Any) -> Any:
    """A choice or an output, which becomes text where its class is missing."""
    numeric = type(value) is np.ndarray and value.dtype != object
    return value if numeric or type(value) in PLAIN else _Either(value, label(value))


def portable_points(points: Evaluations) -> Evaluations:
    """Evaluations with any outputs."""
    extras = {
        key: cells(map(_value, column)) if column.dtype == object else column
        for key, column in points.extras.items()
    }
    return points._replace(extras=extras)


def portable_problem(problem: Problem) -> Any:
    """A problem, which keeps all but its functions where those are missing."""
    bare = Problem.__new__(Problem)
    kept = "name lower upper integer maximize variables objectives n_obj vectorized _signed"
    vars(bare).update({key: getattr(problem, key) for key in kept.split()})
    bare.f, bare._front = absent, vars(problem).get("_reference", problem._front)
    bare.pop_size, bare.generations = problem.pop_size, problem.generations
    bare.constraints, bare.equalities = (
        [source if isinstance(source, str) else absent for source in sources]
        for sources in (problem.constraints, problem.equalities)
    )
    if problem._options is not None:
        bare._taken = problem._taken
        bare._options = [
            list(map(_value, options)) if isinstance(options, list) else options
            for options in problem._options
        ]
    return _Either(problem, bare)
