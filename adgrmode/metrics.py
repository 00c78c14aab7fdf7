"""HV, IGD and IGD+ of a set of objective vectors, against a problem's reference front."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adgrmode import checks
from adgrmode.kernels import simd
from adgrmode.kernels.geometry import columns, extent, nearest, rescale
from adgrmode.kernels.jit import Floats, kernel
from adgrmode.kernels.rng import stream
from adgrmode.kernels.simd import LANES
from adgrmode.kernels.volume import dominated_volume
from adgrmode.problems import as_problem
from adgrmode.problems.base import numbers

EXACT_UP_TO = 5
HV_SAMPLES = 5 * 2**18  # with stratification, a smaller error than the paper's million


def hypervolume(F: ArrayLike, problem: Any, *, samples: int = HV_SAMPLES, seed: int = 0) -> float:
    """The paper's HV, from 0 to 1; larger is better.

    Objectives are mapped to ``(f - lo) / (1.1 (hi - lo))``, lo and hi being the extremes of
    the reference front, and the volume is measured up to (1, ..., 1). It is exact up to five
    objectives. Above, it is an estimate from ``samples`` samples drawn with ``seed``.

    ``problem`` may also be an array of front points, here and in the other metrics.
    """
    samples = checks.whole_number(samples, "samples", 1)
    points, front = _minimised(F, problem)
    points = rescale(points, *extent(front)) / 1.1
    points = points[(points < 1).all(axis=1)]
    if not len(points):
        return 0.0
    if points.shape[1] > EXACT_UP_TO:
        return dominated_volume(stream(seed), points, samples)
    import moocore

    return float(moocore.hypervolume(points, ref=np.ones(points.shape[1])))


def igd(F: ArrayLike, problem: Any) -> float:
    """The mean distance from each reference point to its nearest solution, on raw objectives."""
    points, front = _minimised(F, problem)
    return float(np.sqrt(nearest(front, points)[1]).mean())


def igd_plus(F: ArrayLike, problem: Any) -> float:
    """IGD+ (Ishibuchi et al., 2015), on objectives scaled to the reference front's range."""
    points, front = _minimised(F, problem)
    low, high = extent(front)
    return float(_shortfalls(rescale(front, low, high), rescale(points, low, high)).mean())


@kernel
def _shortfalls(front: Floats, points: Floats) -> Floats:
    """For each z of the front, the least norm of ``max(point - z, 0)``."""
    P = columns(front)
    out = np.empty(P.shape[1])
    for i in range(0, len(front), LANES):
        best = simd.full(np.inf)
        for j in range(len(points)):
            total = simd.full(0.0)
            for k in range(len(P)):
                excess = simd.maximum(points[j, k] - simd.load(P, (k, i)), 0.0)
                total = simd.add_square(total, excess)
            best = simd.minimum(total, best)
        simd.store(out, i, simd.sqrt(best))
    return out[: len(front)]


def _minimised(F: ArrayLike, problem: Any) -> tuple[Floats, Floats]:
    """The points and the reference front, checked, with maximised objectives negated."""
    if isinstance(problem, np.ndarray | list):
        front, signs = np.atleast_2d(numbers(problem, "The front")), np.ones(1)
    else:
        problem = as_problem(problem)
        front = problem.pareto_front()
        signs = problem.signs(front.shape[1])
    if not (front.size and np.isfinite(front).all()):
        raise ValueError("The front must hold at least one point, and only finite values.")
    points = numbers(F, "F")
    points = np.atleast_2d(points) if points.size else np.empty((0, front.shape[1]))
    if points.shape[1:] != front.shape[1:]:
        raise ValueError(f"F has shape {points.shape}, but there are {front.shape[1]} objectives.")
    if not np.isfinite(points).all():
        raise ValueError("F holds NaN or infinity.")
    return points * signs, front * signs
