"""HV, IGD and IGD+ of a set of objective vectors, against a reference front or point."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adgrmode import checks
from adgrmode._inputs.arguments import in_order, indices
from adgrmode._inputs.reader import objective_table
from adgrmode._inputs.tables import record_of
from adgrmode._inputs.values import numbers
from adgrmode._schema import Schema
from adgrmode._volumes import estimated_volume
from adgrmode.checks import Selection, flags
from adgrmode.kernels import quality
from adgrmode.kernels.geometry import extent, rescale
from adgrmode.kernels.jit import Floats
from adgrmode.kernels.quality import EXACT_UP_TO
from adgrmode.problems import Problem, as_problem
from adgrmode.problems.base import schema_of

HV_SAMPLES = 5 * 2**18  # with stratification, a smaller error than the paper's million
MAX_SAMPLES = 10**9
USE_REF = "To measure up to a reference point, pass it as ref=."


def hypervolume(
    F: ArrayLike,
    problem: Any = None,
    *,
    ref: ArrayLike | None = None,
    maximize: Selection | None = None,
    samples: int = HV_SAMPLES,
    seed: int = 0,
) -> float:
    """The volume that points dominate; larger is better.

    With ``ref``, it is the plain volume up to that point, in the objectives' own units.

    >>> hypervolume([[1, 3]], ref=[2, 1], maximize=[1])
    2.0

    Without, it is the paper's HV, from 0 to 1 for points that do not beat the reference front.
    Objectives are mapped to ``(f - lo) / (1.1 (hi - lo))``, lo and hi being the extremes of
    that front, and the volume is measured up to (1, ..., 1).

    It is exact up to five objectives. Above, it is an estimate from ``samples`` samples drawn
    with ``seed``. By default its standard error is at most 1% of the volume, however small.

    Here and in the other metrics, ``problem`` may also be the points of a front. All
    objectives are then minimised, but for those in ``maximize``. Frames are read by name.
    """
    samples = checks.whole_number(samples, "samples", 1, most=MAX_SAMPLES)
    if ref is not None:
        points, corner = _up_to(F, problem, ref, maximize)
        points = points[(points < corner).all(axis=1)]
        if not len(points) or points.shape[1] <= EXACT_UP_TO:
            return quality.exact_volume(points, corner)
        low = points.min(axis=0)
        scaled = np.minimum(rescale(points, low, corner), np.nextafter(1.0, 0))
        return estimated_volume(scaled, samples, seed) * float(np.prod(corner - low))
    if problem is None:
        raise TypeError(f"hypervolume needs a problem or the points of a front. {USE_REF}")
    points, front = _minimised(F, problem, maximize, USE_REF)
    low, high = extent(front)
    for k in np.flatnonzero(low == high):
        if (low == high).all() or (points[:, k] != low[k]).any():
            raise ValueError(
                f"The front has no extent in objective {k + 1}, so it gives no scale. {USE_REF}"
            )
    scaled = rescale(points, low, high) / 1.1
    scaled = scaled[(scaled < 1).all(axis=1)]
    if not len(scaled) or scaled.shape[1] <= EXACT_UP_TO:
        return quality.exact_volume(scaled, np.ones(scaled.shape[1]))
    return estimated_volume(scaled, samples, seed)


def igd(F: ArrayLike, problem: Any, *, maximize: Selection | None = None) -> float:
    """The mean distance from each reference point to its nearest solution, on raw objectives."""
    points, front = _minimised(F, problem, maximize)
    return quality.igd(points, front)


def igd_plus(F: ArrayLike, problem: Any, *, maximize: Selection | None = None) -> float:
    """IGD+ (Ishibuchi et al., 2015), on objectives scaled to the reference front's range.

    An objective in which the front has no range keeps its own units.
    """
    points, front = _minimised(F, problem, maximize)
    return quality.igd_plus(points, front)


def _is_front(problem: Any) -> bool:
    return isinstance(problem, np.ndarray | list | tuple | dict) or hasattr(problem, "to_numpy")


def _minimised(F: Any, problem: Any, maximize: Any, hint: str = "") -> tuple[Floats, Floats]:
    """The points and the reference front, checked, with maximised objectives negated."""
    if _is_front(problem):
        front, names = objective_table(Schema(), problem, "The front")
        front, problem = np.atleast_2d(front), None
    else:
        problem = as_problem(problem)
        try:
            names, front = problem.objectives, problem.pareto_front()
        except ValueError as error:
            raise ValueError(f"{error} {hint}".strip()) from None
    if not (front.size and front.ndim == 2 and np.isfinite(front).all()):
        raise ValueError("The front must hold at least one point, and only finite values.")
    points, signs = _read(F, front.shape[1], names, problem, maximize)
    return points * signs, front * signs


def _up_to(F: Any, problem: Any, ref: Any, maximize: Any) -> tuple[Floats, Floats]:
    """The points and the reference point, checked, with maximised objectives negated."""
    if _is_front(problem):
        raise ValueError("Give the points of a front or ref=, not both.")
    problem = None if problem is None else as_problem(problem)
    names = (problem.objectives if problem else []) or list(record_of(ref) or ())
    corner = numbers(in_order(ref, names, "ref"), "ref")
    if corner.ndim != 1 or not corner.size or not np.isfinite(corner).all():
        raise ValueError(f"ref must be one finite value for each objective, not {ref!r:.80}.")
    checks.whole_number(len(corner), "The length of ref", 1, most=checks.MAX_OBJECTIVES)
    if problem is not None and problem.n_obj not in (None, len(corner)):
        raise ValueError(f"ref has {len(corner)} values for {problem.n_obj} objectives.")
    points, signs = _read(F, len(corner), names, problem, maximize)
    return points * signs, corner * signs


def _read(
    F: Any, m: int, names: Sequence[Any], problem: Problem | None, maximize: Any
) -> tuple[Floats, Floats]:
    """``F`` as points of ``m`` objectives, and -1 for each of those that is maximised."""
    points, labels = F, list[Any]()
    if not (type(F) is np.ndarray and F.dtype == float):
        schema = Schema() if problem is None else schema_of(problem)
        points, labels = objective_table(schema._replace(objectives=names, n_obj=m), F, "F")
    points = np.atleast_2d(points) if points.size else np.empty((0, m))
    if points.shape[1:] != (m,):
        raise ValueError(f"F has shape {points.shape}, but there are {m} objectives.")
    if not np.isfinite(points).all():
        raise ValueError("F holds NaN or infinity.")
    if maximize is None:
        return points, np.ones(m) if problem is None else problem.signs(m)
    chosen = indices(maximize, names or labels, "maximize", "objectives")
    signs = np.where(flags(chosen, m, "maximize", "objectives"), -1.0, 1.0)
    if problem is not None and (signs != problem.signs(m)).any():
        raise ValueError(f"maximize={maximize!r} disagrees with the problem's own.")
    return points, signs
