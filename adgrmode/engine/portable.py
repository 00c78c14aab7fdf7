"""Pickling users' objects so that the pickle loads where their code does not exist."""

import pickle
from typing import Any

import numpy as np

from adgrmode._evaluations import Evaluations, objects
from adgrmode._inputs.choices import label
from adgrmode.problems.base import Problem, without_code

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
    outputs = {
        key: objects(map(_value, column)) if column.dtype == object else column
        for key, column in points.outputs.items()
    }
    return points._replace(outputs=outputs)


def portable_problem(problem: Problem) -> Any:
    """A problem, which keeps all but its functions where those are missing."""
    return _Either(problem, without_code(problem, absent, _value))
