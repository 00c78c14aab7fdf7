"""Reading what a user gives a run: starting points, and the values of points."""

import numpy as np
from numpy.typing import ArrayLike

from adgrmode.engine.population import Population
from adgrmode.kernels.jit import Floats
from adgrmode.problems.base import Problem
from adgrmode.problems.values import numbers, stack


def starting_points(x0: ArrayLike | None, problem: Problem, pop_size: int) -> Floats:
    """``x0`` as points of the problem."""
    if x0 is None:
        return np.empty((0, problem.n_var))
    X = np.atleast_2d(numbers(x0, "x0"))
    if X.shape[1:] != (problem.n_var,) or len(X) > pop_size:
        raise ValueError(
            f"x0 must be up to {pop_size} points of {problem.n_var} variables, not shape {X.shape}."
        )
    for row, i in np.argwhere(~((problem.lower <= X) & (problem.upper >= X))):
        raise ValueError(f"x0[{row}] is outside the bounds: variable {i} is {X[row, i]}.")
    for row, i in np.argwhere(problem.integer & (np.round(X) != X)):
        raise ValueError(f"x0[{row}] gives integer variable {i} the value {X[row, i]}.")
    return X


def told(
    problem: Problem, n: int, F: ArrayLike, G: ArrayLike | None, known: Population | None
) -> tuple[Floats, int]:
    """The objectives and constraints side by side, if their shapes fit the run's.

    Also the number of objectives, or 0 while every point has failed and it is not known.
    """
    objectives = _rows(F, n, "F")
    if G is None and problem.constraints:
        raise ValueError("The problem has constraints: pass their values as tell(F, G).")
    constraints = np.empty((n, 0)) if G is None else _rows(G, n, "G")
    if objectives.shape[1] == 1 and not np.isfinite(objectives).any():
        width = known.F.shape[1] if known else problem.n_obj or 2
        objectives = np.full((n, width), np.nan)  # every point failed with a lone NaN
        if known is None:
            return objectives, 0
    m = objectives.shape[1]
    if known is None:
        problem.check_width(m)
    else:
        expected = known.F.shape[1], known.reported.shape[1] - known.F.shape[1]
        if constraints.shape[1] == 1 and not np.isfinite(constraints).any():
            constraints = np.repeat(constraints, max(expected[1], 1), axis=1)
        if (m, constraints.shape[1]) != expected:
            raise ValueError(
                f"The output changed shape: {m} objectives and {constraints.shape[1]} "
                f"constraints, after {expected[0]} and {expected[1]}."
            )
    return np.hstack((objectives, constraints)) if constraints.size else objectives, m


def _rows(values: ArrayLike, n: int, name: str) -> Floats:
    if isinstance(values, list) and values:  # a failed point may be a lone NaN
        values = stack([numbers(row, name).ravel() for row in values], name)
    array = numbers(values, name)
    if array.ndim not in (1, 2) or len(array) != n:
        raise ValueError(f"{name} needs a row for each of {n} points, not shape {array.shape}.")
    return array if array.ndim == 2 else array[:, None]
